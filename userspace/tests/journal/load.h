/* SPDX-License-Identifier: GPL-2.0-only */
/* Random requests with their data, in phases that each have habits of their own. */
#ifndef CFLRU_TEST_LOAD_H
#define CFLRU_TEST_LOAD_H

#include "volatile-disk.h"

#define LOAD_MAX_BLOCKS 96U

enum content {
	TEXT, /* the same at each write but for a few bytes */
	NEW_TEXT,
	OLD_NOISE, /* looks random, and is the same at each write but for a few bytes */
	NOISE,
	DENSE, /* does not compress, and yet does not look random */
	ZEROES,
	CONTENTS,
};

/* Each rate is one in so many requests, or 0 for never. */
struct load {
	u64 random;
	bool heavy; /* tries to make the journal overflow */

	u32 stamp;
	u32 left; /* requests in this phase */
	u32 flush, fua, erase, read, head, partial, large, onward;
	u32 first, blocks; /* where most of them go */
	enum content content;
	bool mixed; /* other contents too */
	u32 next; /* the block after the last request */
	u32 run_next, run_end; /* the sequential run that is under way */
	u32 fs[2]; /* what the head was last made into */
	u8 uuid;
};

/* Fills @data with one sector. It differs from all before, unless it is zeroes. */
void load_fill(struct load *load, enum content content, u32 sector, u8 *data);

/* @data has room for LOAD_MAX_BLOCKS. */
void load_next(struct load *load, struct model_request *request, u8 *data);

/* The same for a write of @block, whatever the phase. */
void load_aim(struct load *load, struct model_request *request, u8 *data, u32 block);

#endif
