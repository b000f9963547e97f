// SPDX-License-Identifier: GPL-2.0-only
/* The pages of one die, and what reading and programming them costs. */
#include "../lib/random.h"
#include "flash.h"

/* More fresh PEBs than one write takes, with the merges or collection that it sets off. */
#define PEBS_AHEAD 4

static u32 data_size(const struct cflru_die *die)
{
	return sizeof(void *) << die->nand->page_shift;
}

int cflru_die_init(struct cflru_die *die)
{
	u32 nr_pebs = die->nr_pebs, nr_ppns = cflru_ppn(die, nr_pebs, 0);
	struct cflru_sparse_budget *budget = &die->nand->budget;
	struct cflru_arena *arena = &die->nand->arena;

	die->last_freed = CFLRU_NONE;
	die->valid = cflru_arena_alloc(arena, nr_pebs, sizeof(*die->valid));
	die->erases = cflru_arena_alloc(arena, nr_pebs, sizeof(*die->erases));
	die->bad = cflru_arena_alloc(arena, nr_pebs, sizeof(*die->bad));
	if (!die->valid || !die->erases || !die->bad ||
	    cflru_heap_init(&die->free, arena, die->erases, nr_pebs, nr_pebs) ||
	    cflru_heap_init(&die->closed, arena, die->erases, nr_pebs, nr_pebs) ||
	    cflru_sparse_init(&die->map, arena, budget, die->nr_pages, sizeof(u32)) ||
	    cflru_sparse_init(&die->owners, arena, budget, nr_ppns, sizeof(u32)))
		return -ENOMEM;
	if (die->nand->host &&
	    cflru_sparse_init(&die->data, arena, budget, nr_ppns, data_size(die)))
		return -ENOMEM;
	return die->nand->ftl->init(die);
}

void cflru_die_destroy(struct cflru_die *die)
{
	u32 peb, i;

	for (peb = 0; die->data.chunks && peb < die->first_fresh; peb++) {
		for (i = 0; die->valid[peb] && i < cflru_peb_pages(die); i++)
			cflru_die_release(die, cflru_ppn(die, peb, i), 0,
					  BIT(die->nand->page_shift));
		cond_resched();
	}
	cflru_sparse_free(&die->map);
	cflru_sparse_free(&die->owners);
	cflru_sparse_free(&die->data);
}

int cflru_die_provide(struct cflru_die *die, u32 lpn, u32 count)
{
	u32 wanted = die->first_fresh + PEBS_AHEAD, pages = cflru_peb_pages(die);

	if (count > 1 || wanted > die->nr_pebs)
		wanted = die->nr_pebs;

	for (; die->provided < wanted; die->provided++) {
		u32 ppn = cflru_ppn(die, die->provided, 0);

		if (cflru_sparse_provide(&die->owners, ppn, pages) ||
		    (die->nand->host && cflru_sparse_provide(&die->data, ppn, pages)))
			return -ENOMEM;
	}
	return cflru_sparse_provide(&die->map, lpn, count);
}

static void occupy(struct cflru_die *die, u64 ns)
{
	struct cflru_nand *nand = die->nand;

	if (nand->now > die->busy_until) {
		die->owed_ns -= min(die->owed_ns, nand->now - die->busy_until);
		die->busy_until = nand->now;
	}
	die->busy_until += ns;
	nand->done = max(nand->done, die->busy_until);
}

void cflru_die_work(struct cflru_die *die, u32 ns)
{
	struct cflru_nand *nand = die->nand;

	nand->counters.busy_ns += ns;
	if (die->owing)
		die->owed_ns += ns;
	else if (nand->config.timing)
		occupy(die, ns);
}

void cflru_die_begin_owing(struct cflru_die *die)
{
	occupy(die, 0);
	die->owing = true;
}

/* Each program pays a share of the debt, so a die that is never idle still keeps up. */
void cflru_die_end_owing(struct cflru_die *die)
{
	u64 ns = min_t(u64, die->owed_ns, die->nand->config.program_ns);

	ns += (die->owed_ns - ns) >> die->peb_shift;
	die->owed_ns -= ns;
	die->owing = false;
	occupy(die, ns);
}

bool cflru_die_fails(struct cflru_die *die, u32 ppm)
{
	return ppm && cflru_random_below(&die->nand->random, CFLRU_NAND_PPM) < ppm;
}

void cflru_die_read(struct cflru_die *die)
{
	struct cflru_nand *nand = die->nand;

	nand->counters.page_reads += BIT(nand->page_shift);
	nand->counters.energy_nj += (u64)nand->config.read_nj << nand->page_shift;
	cflru_die_work(die, nand->config.read_ns);
}

static void charge_program(struct cflru_die *die)
{
	struct cflru_nand *nand = die->nand;

	nand->counters.page_programs += BIT(nand->page_shift);
	nand->counters.energy_nj += (u64)nand->config.program_nj << nand->page_shift;
	cflru_die_work(die, nand->config.program_ns);
}

static u32 invalidate(struct cflru_die *die, u32 ppn)
{
	u32 peb = ppn >> die->peb_shift;

	cflru_sparse_set(&die->owners, ppn, CFLRU_NONE);
	die->valid[peb]--;
	return peb;
}

static void move_data(struct cflru_die *die, u32 from, u32 to)
{
	void **source = cflru_sparse_find(&die->data, from);
	void **target = cflru_sparse_find(&die->data, to);
	u32 i;

	for (i = 0; i < BIT(die->nand->page_shift); i++) {
		target[i] = source[i];
		source[i] = NULL;
	}
}

u32 cflru_die_program(struct cflru_die *die, u32 lpn, u32 ppn)
{
	u32 old = cflru_sparse_get(&die->map, lpn), peb = ppn >> die->peb_shift;
	struct cflru_nand *nand = die->nand;

	/* The host sees nothing of a failure: it costs a second attempt, and later the PEB. */
	if (cflru_die_fails(die, nand->config.program_error_ppm)) {
		nand->counters.program_errors++;
		die->bad[peb] = true;
		charge_program(die);
	}
	charge_program(die);

	cflru_sparse_set(&die->map, lpn, ppn);
	cflru_sparse_set(&die->owners, ppn, lpn);
	die->valid[peb]++;
	if (old == CFLRU_NONE)
		return CFLRU_NONE;
	if (nand->host)
		move_data(die, old, ppn);
	return invalidate(die, old);
}

void cflru_die_copy(struct cflru_die *die, u32 lpn, u32 ppn)
{
	if (lpn >= die->nr_pages || cflru_sparse_get(&die->map, lpn) == CFLRU_NONE)
		return;
	die->nand->counters.gc_copies += BIT(die->nand->page_shift);
	cflru_die_read(die);
	cflru_die_program(die, lpn, ppn);
}

void cflru_die_release(struct cflru_die *die, u32 ppn, u32 first, u32 count)
{
	struct cflru_nand_host *host = die->nand->host;
	void **slots;
	u32 i;

	if (!host)
		return;
	slots = cflru_sparse_find(&die->data, ppn);
	for (i = first; i < first + count; i++) {
		if (slots[i])
			host->release(host, slots[i]);
		slots[i] = NULL;
	}
}

u32 cflru_die_unmap(struct cflru_die *die, u32 lpn)
{
	u32 ppn = cflru_sparse_get(&die->map, lpn);

	cflru_sparse_set(&die->map, lpn, CFLRU_NONE);
	return invalidate(die, ppn);
}
