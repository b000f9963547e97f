// SPDX-License-Identifier: GPL-2.0-only
/* The check that keeps a table from taking the memory that the machine runs on. */
#include <linux/mm.h>

#include "../lib/portable.h"

/* The part of all memory that is left to others. */
#define MEMORY_HEADROOM 16

bool cflru_memory_available(u64 bytes)
{
	return (bytes >> PAGE_SHIFT) + totalram_pages() / MEMORY_HEADROOM < si_mem_available();
}
