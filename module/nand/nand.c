// SPDX-License-Identifier: GPL-2.0-only
/* The host's side of the flash model: from 4 KiB blocks to the pages of a die. */
#include "flash.h"

/* Where a 4 KiB block lies. */
struct place {
	struct cflru_die *die;
	u32 lpn;
	u32 slot;
	u32 ppn; /* CFLRU_NONE if it is not mapped */
};

static u32 slot_of(const struct cflru_nand *nand, u64 block)
{
	return block & (BIT(nand->page_shift) - 1);
}

static struct place locate(const struct cflru_nand *nand, u64 block)
{
	u32 page = block >> nand->page_shift;
	struct place place = {
		/* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): there is always a die */
		.die = &nand->dies[page % nand->nr_dies],
		.lpn = page / nand->nr_dies,
		.slot = slot_of(nand, block),
	};

	place.ppn = cflru_sparse_get(&place.die->map, place.lpn);
	return place;
}

static bool joins(const struct cflru_nand *nand, const struct cflru_nand_run *run, u64 block)
{
	return slot_of(nand, run->next) && block >= run->next &&
	       block >> nand->page_shift == run->next >> nand->page_shift;
}

int cflru_nand_read(struct cflru_nand *nand, u64 block)
{
	struct place place = locate(nand, block);

	nand->counters.host_reads++;
	if (place.ppn == CFLRU_NONE)
		return 0;

	if (joins(nand, &nand->reading, block)) {
		cflru_die_work(place.die, 0);
	} else {
		cflru_die_read(place.die);
		if (cflru_die_fails(place.die, nand->config.read_error_ppm)) {
			nand->counters.read_errors++;
			nand->reading.next = 0;
			return -EIO;
		}
	}
	nand->reading.next = block + 1;
	return 0;
}

/* If the run of writes did not replace the whole page, charges for reading the old one. */
void cflru_nand_flush(struct cflru_nand *nand)
{
	if (nand->writing.missing)
		cflru_die_read(locate(nand, nand->writing.next - 1).die);
	nand->writing = (struct cflru_nand_run){};
}

static int write_page(struct cflru_die *die, u32 lpn)
{
	const struct cflru_nand *nand = die->nand;
	int r;

	if (nand->config.background_gc && nand->config.timing)
		cflru_die_begin_owing(die);
	r = nand->ftl->write(die, lpn);
	if (!r)
		cflru_die_level(die);
	if (die->owing)
		cflru_die_end_owing(die);
	return r;
}

static int program(struct cflru_nand *nand, const struct place *place)
{
	cflru_nand_flush(nand);
	if (cflru_die_provide(place->die, place->lpn, 1))
		return -ENOMEM;
	if (write_page(place->die, place->lpn)) {
		nand->read_only = true;
		return -EROFS;
	}
	if (place->ppn != CFLRU_NONE)
		nand->writing.missing = BIT(nand->page_shift);
	return 0;
}

static int write_block(struct cflru_nand *nand, u64 block, bool whole)
{
	struct place place = locate(nand, block);
	struct cflru_nand_run *run = &nand->writing;

	if (nand->read_only)
		return -EROFS;

	if (joins(nand, run, block)) {
		cflru_die_work(place.die, 0);
	} else {
		int r = program(nand, &place);

		if (r)
			return r;
	}
	nand->counters.host_writes++;
	nand->reading.next = 0;
	run->next = block + 1;
	if (whole && run->missing)
		run->missing--;
	if (!slot_of(nand, run->next))
		cflru_nand_flush(nand);
	return 0;
}

int cflru_nand_write(struct cflru_nand *nand, u64 block)
{
	return write_block(nand, block, true);
}

int cflru_nand_write_part(struct cflru_nand *nand, u64 block)
{
	return write_block(nand, block, false);
}

/* The blocks lie in one page, which stays mapped unless they are all of it. */
static void trim_in_page(struct cflru_nand *nand, u64 block, u32 count)
{
	struct place place = locate(nand, block);
	u32 left;

	if (place.ppn == CFLRU_NONE)
		return;
	cflru_die_release(place.die, place.ppn, place.slot, count);
	if (count < BIT(nand->page_shift))
		return;
	left = cflru_die_unmap(place.die, place.lpn);
	if (nand->ftl->trimmed)
		nand->ftl->trimmed(place.die, left);
}

/* Steps over the parts of the map that were never written, since mkfs trims whole devices. */
static void trim_pages(struct cflru_nand *nand, u64 page, u64 end)
{
	u32 shift = nand->page_shift;

	while (page < end) {
		struct place place = locate(nand, page << shift);
		u32 pages = 1;

		if (cflru_sparse_find(&place.die->map, place.lpn))
			trim_in_page(nand, page << shift, BIT(shift));
		else
			pages = CFLRU_SPARSE_INDICES - place.lpn % CFLRU_SPARSE_INDICES;
		page += (u64)pages * nand->nr_dies;
		cond_resched();
	}
}

int cflru_nand_trim(struct cflru_nand *nand, u64 block, u64 count)
{
	u32 shift = nand->page_shift, head = min_t(u64, slot_of(nand, -block), count);
	u64 first = (block + head) >> shift, end = (block + count) >> shift;
	u32 i;

	if (nand->read_only)
		return -EROFS;

	cflru_nand_flush(nand);
	nand->counters.host_trims += count;
	if (head)
		trim_in_page(nand, block, head);
	for (i = 0; i < nand->nr_dies && first + i < end; i++)
		trim_pages(nand, first + i, end);
	if (head < count && slot_of(nand, block + count))
		trim_in_page(nand, end << shift, slot_of(nand, block + count));
	return 0;
}

void **cflru_nand_data(struct cflru_nand *nand, u64 block)
{
	struct place place = locate(nand, block);

	if (place.ppn == CFLRU_NONE)
		return NULL;
	return (void **)cflru_sparse_find(&place.die->data, place.ppn) + place.slot;
}

void cflru_nand_begin(struct cflru_nand *nand, u64 now_ns)
{
	nand->now = now_ns;
	nand->done = now_ns;
}

u64 cflru_nand_end(const struct cflru_nand *nand)
{
	return nand->done;
}

u64 cflru_nand_backlog(const struct cflru_nand *nand, u64 now_ns)
{
	const struct cflru_die *die;
	u64 sum = 0;

	for (die = nand->dies; die < nand->dies + nand->nr_dies; die++)
		sum += max(die->busy_until + die->owed_ns, now_ns) - now_ns;
	return sum;
}

const struct cflru_nand_counters *cflru_nand_counters(const struct cflru_nand *nand)
{
	return &nand->counters;
}

void cflru_nand_reset_counters(struct cflru_nand *nand)
{
	nand->counters = (struct cflru_nand_counters){};
}
