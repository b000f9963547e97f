// SPDX-License-Identifier: GPL-2.0-only
#include "ghost.h"

int cflru_ghosts_init(struct cflru_ghosts *ghosts, struct cflru_arena *arena, u32 limit)
{
	struct cflru_link *links = cflru_links_alloc(arena, limit);

	if (!links)
		return -ENOMEM;

	cflru_list_init(&ghosts->list, links);
	cflru_list_init_full(&ghosts->free, links, limit);
	return cflru_index_init(&ghosts->index, arena, limit);
}

u32 cflru_ghosts_add(struct cflru_ghosts *ghosts, u64 block)
{
	u32 id;

	if (!ghosts->free.count)
		cflru_ghosts_del(ghosts, ghosts->list.tail);

	id = cflru_list_pop_tail(&ghosts->free);
	cflru_list_add_head(&ghosts->list, id);
	cflru_index_add(&ghosts->index, id, block);
	return id;
}

void cflru_ghosts_del(struct cflru_ghosts *ghosts, u32 id)
{
	cflru_index_del(&ghosts->index, id);
	cflru_list_del(&ghosts->list, id);
	cflru_list_add_tail(&ghosts->free, id);
}

u32 cflru_ghosts_take(struct cflru_ghosts *ghosts, u64 block)
{
	u32 id = cflru_ghosts_find(ghosts, block);

	if (id != CFLRU_NONE)
		cflru_ghosts_del(ghosts, id);
	return id;
}

void cflru_ghosts_trim(struct cflru_ghosts *ghosts, u32 count)
{
	while (ghosts->list.count > count)
		cflru_ghosts_del(ghosts, ghosts->list.tail);
}
