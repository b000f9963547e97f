// SPDX-License-Identifier: GPL-2.0-only
/* From a configuration and a size to dies in their starting state. */
#include "flash.h"

/* In a smaller die, rounding up to whole PEBs would add far too much spare area. */
#define MIN_DIE_PEBS 16

/* A little more than the tables that are indexed by PEB take, with either FTL. */
#define BYTES_PER_PEB 48

static const struct cflru_ftl *const ftls[] = {
	[CFLRU_FTL_PAGE] = &cflru_ftl_page,
	[CFLRU_FTL_BAST] = &cflru_ftl_bast,
};

static u64 count_pebs(const struct cflru_nand_config *config, u32 nr_pages)
{
	u64 nr_lebs = (nr_pages - 1) / config->pages_per_block + 1;
	u32 spare = div_u64(nr_lebs * config->spare + 50, 100);

	return nr_lebs + ftls[config->ftl]->extra_pebs(config, spare);
}

static u32 count_dies(const struct cflru_nand_config *config, u32 nr_pages)
{
	return clamp_t(u32, nr_pages / config->pages_per_block / MIN_DIE_PEBS, 1, config->dies);
}

/* What the tables take at the start, near enough to refuse a device before building it. */
static u64 table_bytes(const struct cflru_nand_config *config, u64 nr_pebs)
{
	u32 per_page = 2 * sizeof(u32) + (config->page_size >> CFLRU_BLOCK_SHIFT) * sizeof(void *);
	u32 pages = config->pages_per_block;

	if (config->start == CFLRU_START_EMPTY)
		pages = DIV_ROUND_UP(pages * sizeof(void *), CFLRU_SPARSE_CHUNK);
	return nr_pebs * (BYTES_PER_PEB + pages * per_page);
}

static int fill(struct cflru_die *die)
{
	const struct cflru_nand *nand = die->nand;
	u32 lpn;

	if (cflru_die_provide(die, 0, die->nr_pages))
		return -ENOMEM;
	if (nand->config.start == CFLRU_START_AGED && nand->ftl->age) {
		nand->ftl->age(die);
		return 0;
	}
	/* Nothing has to be erased yet, so these writes cannot fail. */
	for (lpn = 0; lpn < die->nr_pages; lpn++) {
		nand->ftl->write(die, lpn);
		if (!(lpn & (cflru_peb_pages(die) - 1)))
			cond_resched();
	}
	return 0;
}

static int build_dies(struct cflru_nand *nand, u32 nr_pages)
{
	const struct cflru_nand_config *config = &nand->config;
	u32 nr_dies = count_dies(config, nr_pages), i;

	nand->dies = cflru_arena_alloc(&nand->arena, nr_dies, sizeof(*nand->dies));
	if (!nand->dies)
		return -ENOMEM;
	nand->nr_dies = nr_dies;

	for (i = 0; i < nr_dies; i++) {
		struct cflru_die *die = &nand->dies[i];

		die->nand = nand;
		die->nr_pages = nr_pages / nr_dies + (i < nr_pages % nr_dies);
		die->nr_pebs = count_pebs(config, die->nr_pages);
		die->peb_shift = ilog2(config->pages_per_block);
		if (cflru_die_init(die) || (config->start != CFLRU_START_EMPTY && fill(die)))
			return -ENOMEM;
	}
	return 0;
}

static struct cflru_nand *build(const struct cflru_nand_config *config, u32 nr_pages,
				struct cflru_nand_host *host)
{
	struct cflru_arena arena = {};
	struct cflru_nand *nand = cflru_arena_alloc(&arena, 1, sizeof(*nand));

	if (!nand)
		return NULL;
	nand->arena = arena;
	nand->host = host;
	nand->budget.may_allocate = host ? host->may_allocate : NULL;
	nand->ftl = ftls[config->ftl];
	nand->page_shift = ilog2(config->page_size) - CFLRU_BLOCK_SHIFT;
	nand->random = config->seed;

	/* The starting state takes no time and does no damage. */
	nand->config = *config;
	nand->config.timing = false;
	nand->config.program_error_ppm = 0;
	if (build_dies(nand, nr_pages)) {
		cflru_nand_destroy(nand);
		return NULL;
	}
	cflru_nand_configure(nand, config);
	cflru_nand_reset_counters(nand);
	return nand;
}

int cflru_nand_create(const struct cflru_nand_config *config, u64 size,
		      struct cflru_nand_host *host, struct cflru_nand **result,
		      struct cflru_error *error)
{
	u64 nr_pages = div_u64(size - 1, config->page_size >> CFLRU_BLOCK_SHIFT) + 1;
	u64 nr_pebs = nr_pages <= U32_MAX ? count_pebs(config, nr_pages) : U32_MAX;
	u64 bytes = table_bytes(config, nr_pebs);

	if (!size || nr_pebs * config->pages_per_block > U32_MAX)
		return cflru_refuse(error, "Invalid length of %llu blocks of 4 KiB: %s", size,
				    "expected from 1 to 2^32 flash pages, spare ones included");

	*result = !host || host->may_allocate(bytes) ? build(config, nr_pages, host) : NULL;
	if (*result)
		return 0;
	cflru_refuse(error, "Not enough memory for a length of %llu blocks of 4 KiB: %s %llu MiB",
		     size, "its tables take about", (bytes >> 20) + 1);
	return -ENOMEM;
}

void cflru_nand_destroy(struct cflru_nand *nand)
{
	u32 i;

	if (!nand)
		return;
	for (i = 0; i < nand->nr_dies; i++)
		cflru_die_destroy(&nand->dies[i]);
	cflru_arena_free(&nand->arena);
}

const struct cflru_nand_config *cflru_nand_config(const struct cflru_nand *nand)
{
	return &nand->config;
}

void cflru_nand_configure(struct cflru_nand *nand, const struct cflru_nand_config *config)
{
	nand->config = *config;
}

u64 cflru_nand_metadata_bytes(const struct cflru_nand *nand)
{
	return nand->arena.bytes + nand->budget.bytes;
}
