// SPDX-License-Identifier: GPL-2.0-only
/* The life of an erase block: allocation, erasing, levelling and retirement. */
#include "flash.h"

u32 cflru_die_open(struct cflru_die *die)
{
	u32 block;

	if (die->first_fresh < die->nr_blocks)
		return die->first_fresh++;

	block = cflru_heap_min(&die->free);
	cflru_heap_del(&die->free, block);
	return block;
}

void cflru_die_close(struct cflru_die *die, u32 block)
{
	if (!die->bad[block])
		cflru_heap_add(&die->closed, block);
}

bool cflru_die_doomed(const struct cflru_die *die, u32 block)
{
	u32 endurance = die->nand->config.endurance;

	return die->bad[block] || (endurance && die->erases[block] >= endurance - 1);
}

void cflru_die_erase(struct cflru_die *die, u32 block)
{
	bool doomed = cflru_die_doomed(die, block);
	struct cflru_nand *nand = die->nand;

	nand->counters.block_erases++;
	nand->counters.energy_nj += (u64)nand->config.erase_nj
				    << (die->block_shift + nand->page_shift);
	cflru_die_work(die, nand->config.erase_ns);

	if (cflru_heap_has(&die->closed, block))
		cflru_heap_del(&die->closed, block);
	if (die->erases[block] < U32_MAX)
		die->erases[block]++;
	if (doomed) {
		die->retired++;
	} else {
		cflru_heap_add(&die->free, block);
		die->last_freed = block;
	}
	cond_resched();
}

static void move_block(struct cflru_die *die, u32 from, u32 to)
{
	u32 i;

	die->nand->counters.wear_copies += (u64)die->valid[from] << die->nand->page_shift;
	cflru_heap_del(&die->free, to);
	for (i = 0; i < cflru_block_pages(die); i++)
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
			move_block(die, cold, worn);
	}
	die->last_freed = CFLRU_NONE;
}

void cflru_nand_health(const struct cflru_nand *nand, struct cflru_nand_health *health)
{
	const struct cflru_die *die;
	u32 block;

	*health = (struct cflru_nand_health){
		.erase_min = U32_MAX,
		.dies = nand->nr_dies,
		.read_only = nand->read_only,
	};
	for (die = nand->dies; die < nand->dies + nand->nr_dies; die++) {
		health->erase_blocks += die->nr_blocks;
		health->retired_blocks += die->retired;
		if (die->first_fresh < die->nr_blocks)
			health->erase_min = 0;
		for (block = 0; block < die->first_fresh; block++) {
			health->erase_total += die->erases[block];
			health->erase_min = min(health->erase_min, die->erases[block]);
			health->erase_max = max(health->erase_max, die->erases[block]);
		}
		cond_resched();
	}
}

void cflru_nand_histogram(const struct cflru_nand *nand, struct cflru_nand_histogram *histogram)
{
	struct cflru_nand_health health;
	const struct cflru_die *die;
	u32 block, spread, width;

	cflru_nand_health(nand, &health);
	spread = health.erase_max - health.erase_min;
	width = spread / CFLRU_NAND_BINS + 1;
	*histogram = (struct cflru_nand_histogram){
		.first = health.erase_min,
		.width = width,
		.nr_bins = spread / width + 1,
	};
	for (die = nand->dies; die < nand->dies + nand->nr_dies; die++) {
		histogram->bins[0] += die->nr_blocks - die->first_fresh;
		for (block = 0; block < die->first_fresh; block++)
			histogram->bins[(die->erases[block] - health.erase_min) / width]++;
		cond_resched();
	}
}
