/* SPDX-License-Identifier: GPL-2.0-only */
/* What kind of flash to model: a profile, and single values that override it. */
#ifndef CFLRU_NAND_CONFIG_H
#define CFLRU_NAND_CONFIG_H

#include "../lib/keys.h"

enum {
	CFLRU_FTL_PAGE,
	CFLRU_FTL_BAST
};

enum {
	CFLRU_GC_GREEDY,
	CFLRU_GC_COST_BENEFIT,
	CFLRU_GC_FIFO
};

enum {
	CFLRU_START_EMPTY,
	CFLRU_START_FULL,
	CFLRU_START_AGED
};

/* The error rate at which every operation fails. */
#define CFLRU_NAND_PPM 1000000

/*
 * The fields are named as their keys, which Documentation/flash-model.md explains.
 * In pages_per_block and log_blocks, the block is an erase block.
 */
struct cflru_nand_config {
	/* Fixed for the life of a device. */
	u32 profile;
	u32 ftl;
	u32 gc;
	u32 page_size;
	u32 pages_per_block;
	u32 spare;
	u32 dies;
	u32 log_blocks;
	u32 start;
	u32 seed;

	/* May change at any time. */
	u32 timing;
	u32 read_ns;
	u32 program_ns;
	u32 erase_ns;
	u32 read_nj;
	u32 program_nj;
	u32 erase_nj;
	u32 wear_gap;
	u32 endurance;
	u32 read_error_ppm;
	u32 program_error_ppm;
	u32 background_gc;

	u32 given; /* a bit for each key that was set, and that a profile leaves alone */
};

/* The emmc profile, starting empty. */
void cflru_nand_config_init(struct cflru_nand_config *config);

/*
 * Takes "profile" and the other keys in any order. Returns 0, -EINVAL for a
 * bad value or -ENOENT for an unknown key; @error names the word.
 */
int cflru_nand_config_set(struct cflru_nand_config *config, const char *key, const char *value,
			  struct cflru_error *error);

const char *cflru_nand_profile_name(const struct cflru_nand_config *config);

#define CFLRU_NAND_CONFIG_TEXT 640

/* The end of a table line, COUNT KEY VALUE ..., with the profile and the keys that were set. */
void cflru_nand_config_format(const struct cflru_nand_config *config,
			      char text[CFLRU_NAND_CONFIG_TEXT]);

/* Returns the first fixed key in which @a and @b differ, or NULL. */
const char *cflru_nand_config_conflict(const struct cflru_nand_config *a,
				       const struct cflru_nand_config *b);

/* The erase block, in 4 KiB blocks: a power of two. */
static inline u32 cflru_nand_erase_size(const struct cflru_nand_config *config)
{
	return config->pages_per_block * (config->page_size >> CFLRU_BLOCK_SHIFT);
}

#endif
