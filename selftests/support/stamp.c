// SPDX-License-Identifier: GPL-2.0-only
#include "lib/random.h"
#include "stamp.h"

#define WORDS (SECTOR_SIZE / sizeof(u64))

/* One tag in four looks random and does not compress, which a journal treats differently. */
static void stamp_sector(u64 *words, u64 sector, u64 tag)
{
	u64 state = cflru_random(&sector) ^ tag;
	u64 step = tag == STAMP_ZEROES ? 0 : cflru_random(&state) | 1;
	unsigned int i;

	for (i = 0; i < WORDS; i++)
		words[i] = tag + (tag % 4 ? !!i : i) * step;
}

void stamp_write(void *data, u64 sector, u32 count, u64 tag)
{
	u32 i;

	for (i = 0; i < count; i++)
		stamp_sector((u64 *)data + i * WORDS, sector + i, tag);
}

u64 stamp_read(const void *data, u64 sector)
{
	u64 tag = *(const u64 *)data;
	u64 expected[WORDS];

	stamp_sector(expected, sector, tag);
	return memcmp(data, expected, SECTOR_SIZE) ? STAMP_DAMAGED : tag;
}
