// SPDX-License-Identifier: GPL-2.0-only
#include <linux/mm.h>

#include "memory.h"

/* The part of all memory that is left to others. */
#define MEMORY_HEADROOM 16

u64 cflru_memory_room(void)
{
	long pages = si_mem_available() - totalram_pages() / MEMORY_HEADROOM;

	return (u64)max(pages, 0L) << PAGE_SHIFT;
}

bool cflru_memory_available(u64 bytes)
{
	return bytes < cflru_memory_room();
}
