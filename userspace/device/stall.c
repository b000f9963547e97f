// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "cli/output.h"
#include "stall.h"

#define MIB (BIT(20) / CFLRU_BLOCK_SIZE)

/*
 * The policies whose longest eviction grows with the cache, and up to what size it stays within
 * 0.3 million instructions. Documentation/policies.md has the measurements.
 */
static const struct limit {
	const char *policy;
	u32 blocks;
} limits[] = {
	{ "cflru", 2048 * MIB },    { "dch-cflru", 1024 * MIB }, { "lru-wsr", 1024 * MIB },
	{ "ccf-lru", 1024 * MIB },  { "ad-lru", 1024 * MIB },	 { "clock", 1024 * MIB },
	{ "lirs-wsr", 1024 * MIB }, { "car", 1024 * MIB },	 { "s3-fifo", 384 * MIB },
	{ "clock-pro", 16 * MIB },  { "cart", 8 * MIB },
};

void warn_of_stalls(const char *name, const char *policy, u64 blocks)
{
	const struct limit *limit;
	char size[BYTES_TEXT];

	for (limit = limits; policy && limit < limits + ARRAY_SIZE(limits); limit++) {
		if (strcmp(policy, limit->policy) != 0 || blocks <= limit->blocks)
			continue;
		notice("%s: above %s, one eviction by %s can stall I/O, with interrupts off", name,
		       format_bytes((u64)limit->blocks << CFLRU_BLOCK_SHIFT, size), policy);
		notice("  if latency matters, take a smaller cache, or frugal, arc or lru");
	}
}
