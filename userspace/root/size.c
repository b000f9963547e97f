// SPDX-License-Identifier: GPL-2.0-only
#include "device/journal.h"
#include "journal/e2fsprogs.h"
#include "size.h"

#define RAM_SHARE 8
#define STEP (4ULL << 20)
#define ROOM_BESIDE_LOG (64ULL << 20)

/* A larger cache saves little more, and makes shutdown and recovery slow. */
#define LARGEST_DEFAULT (256ULL << 20)

u64 root_default_size(u64 ram, u64 log)
{
	u64 size = min(ram / RAM_SHARE, log + ROOM_BESIDE_LOG);

	size = min(size, LARGEST_DEFAULT);
	return max(size - size % STEP, STEP);
}

u64 root_largest_size(u64 ram)
{
	return ram / 2 - min(ram / 2, JOURNAL_RAM);
}

bool root_gains_by_cut(u64 size, u64 log)
{
	return log > EXT4_CUT_JOURNAL_BYTES && size < journal_cache_bytes(log);
}
