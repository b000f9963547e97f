// SPDX-License-Identifier: GPL-2.0-only
#include <linux/highmem.h>
#include <linux/mm.h>

#include "memory.h"

/* The part of all memory that is left to others. */
#define MEMORY_HEADROOM 16

/* The part of low memory that is left for all but the slab, such as stacks and page tables. */
#define LOW_MEMORY_HEADROOM 4

u64 cflru_memory_room(void)
{
	long pages = si_mem_available() - totalram_pages() / MEMORY_HEADROOM;

	return (u64)max(pages, 0L) << PAGE_SHIFT;
}

/* With high memory, kmalloc() runs out long before the machine does. */
static u64 low_memory_room(void)
{
	long pages = totalram_pages() - totalhigh_pages();

	pages -= pages / LOW_MEMORY_HEADROOM;
	pages -= global_node_page_state_pages(NR_SLAB_UNRECLAIMABLE_B);
	return (u64)max(pages, 0L) << PAGE_SHIFT;
}

bool cflru_memory_available(u64 bytes)
{
	return bytes < cflru_memory_room() && (!totalhigh_pages() || bytes < low_memory_room());
}
