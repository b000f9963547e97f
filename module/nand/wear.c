// SPDX-License-Identifier: GPL-2.0-only
/* The life of an erase block: allocation, erasing, levelling and retirement. */
#include "flash.h"

u32 cflru_die_open(struct cflru_die *die)
{
	u32 peb;

	if (die->first_fresh < die->nr_pebs)
		return die->first_fresh++;

	peb = cflru_heap_min(&die->free);
	cflru_heap_del(&die->free, peb);
	return peb;
}

void cflru_die_close(struct cflru_die *die, u32 peb)
{
	if (!die->bad[peb])
		cflru_heap_add(&die->closed, peb);
}

bool cflru_die_doomed(const struct cflru_die *die, u32 peb)
{
	u32 endurance = die->nand->config.endurance;

	return die->bad[peb] || (endurance && die->erases[peb] >= endurance - 1);
}

void cflru_die_erase(struct cflru_die *die, u32 peb)
{
	bool doomed = cflru_die_doomed(die, peb);
	struct cflru_nand *nand = die->nand;

	nand->counters.block_erases++;
	nand->counters.energy_nj += (u64)nand->config.erase_nj
				    << (die->peb_shift + nand->page_shift);
	cflru_die_work(die, nand->config.erase_ns);

	if (cflru_heap_has(&die->closed, peb))
		cflru_heap_del(&die->closed, peb);
	if (die->erases[peb] < U32_MAX)
		die->erases[peb]++;
	if (doomed) {
		die->retired++;
	} else {
		cflru_heap_add(&die->free, peb);
		die->last_freed = peb;
	}
	cond_resched();
}

static void move_peb(struct cflru_die *die, u32 from, u32 to)
{
	u32 i;

	die->nand->counters.wear_copies += (u64)die->valid[from] << die->nand->page_shift;
	cflru_heap_del(&die->free, to);
	for (i = 0; i < cflru_peb_pages(die); i++)
		cflru_die_copy(die, cflru_sparse_get(&die->owners, cflru_ppn(die, from, i)),
			       cflru_ppn(die, to, i));
	cflru_die_close(die, to);
	die->nand->ftl->moved(die, from, to);
	cflru_die_erase(die, from);
}

void cflru_die_level(struct cflru_die *die)
{
	u32 gap = die->nand->config.wear_gap, worn = die->last_freed, cold;

	if (!gap || worn == CFLRU_NONE)
		return;

	if (cflru_heap_has(&die->free, worn) && die->closed.count) {
		cold = cflru_heap_min(&die->closed);
		if (die->erases[worn] > (u64)die->erases[cold] + gap &&
		    !cflru_die_doomed(die, cold))
			move_peb(die, cold, worn);
	}
	die->last_freed = CFLRU_NONE;
}

void cflru_nand_health(const struct cflru_nand *nand, struct cflru_nand_health *health)
{
	const struct cflru_die *die;
	u32 peb;

	*health = (struct cflru_nand_health){
		.erase_min = U32_MAX,
		.dies = nand->nr_dies,
		.read_only = nand->read_only,
	};
	for (die = nand->dies; die < nand->dies + nand->nr_dies; die++) {
		health->erase_blocks += die->nr_pebs;
		health->retired_blocks += die->retired;
		if (die->first_fresh < die->nr_pebs)
			health->erase_min = 0;
		for (peb = 0; peb < die->first_fresh; peb++) {
			health->erase_total += die->erases[peb];
			health->erase_min = min(health->erase_min, die->erases[peb]);
			health->erase_max = max(health->erase_max, die->erases[peb]);
		}
		cond_resched();
	}
}

void cflru_nand_histogram(const struct cflru_nand *nand, struct cflru_nand_histogram *histogram)
{
	struct cflru_nand_health health;
	const struct cflru_die *die;
	u32 peb, spread, width;

	cflru_nand_health(nand, &health);
	spread = health.erase_max - health.erase_min;
	width = spread / CFLRU_NAND_BINS + 1;
	*histogram = (struct cflru_nand_histogram){
		.first = health.erase_min,
		.width = width,
		.nr_bins = spread / width + 1,
	};
	for (die = nand->dies; die < nand->dies + nand->nr_dies; die++) {
		histogram->bins[0] += die->nr_pebs - die->first_fresh;
		for (peb = 0; peb < die->first_fresh; peb++)
			histogram->bins[(die->erases[peb] - health.erase_min) / width]++;
		cond_resched();
	}
}
