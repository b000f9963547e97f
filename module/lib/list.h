/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Doubly linked lists of array indices, at half the size of a list_head.
 * Lists whose members are never on two of them at once share their links.
 */
#ifndef CFLRU_LIST_H
#define CFLRU_LIST_H

#include "arena.h"

struct cflru_link {
	u32 newer; /* towards the head */
	u32 older; /* towards the tail */
};

/* @head and @tail are CFLRU_NONE while the list is empty. */
struct cflru_list {
	struct cflru_link *links;
	u32 head;
	u32 tail;
	u32 count;
};

/* From the tail to the head. The body must leave @id on the list. */
#define cflru_list_for_each(id, list) \
	for ((id) = (list)->tail; (id) != CFLRU_NONE; (id) = (list)->links[id].newer)

static inline struct cflru_link *cflru_links_alloc(struct cflru_arena *arena, u32 count)
{
	return cflru_arena_alloc(arena, count, sizeof(struct cflru_link));
}

static inline void cflru_list_init(struct cflru_list *list, struct cflru_link *links)
{
	*list = (struct cflru_list){ .links = links, .head = CFLRU_NONE, .tail = CFLRU_NONE };
}

/* Makes @newer and @older neighbours. Either may be CFLRU_NONE, for an end of the list. */
static inline void cflru_list_join(struct cflru_list *list, u32 newer, u32 older)
{
	if (newer == CFLRU_NONE)
		list->head = older;
	else
		list->links[newer].older = older;

	if (older == CFLRU_NONE)
		list->tail = newer;
	else
		list->links[older].newer = newer;
}

static inline void cflru_list_insert(struct cflru_list *list, u32 id, u32 newer, u32 older)
{
	cflru_list_join(list, newer, id);
	cflru_list_join(list, id, older);
	list->count++;
}

static inline void cflru_list_add_head(struct cflru_list *list, u32 id)
{
	cflru_list_insert(list, id, CFLRU_NONE, list->head);
}

static inline void cflru_list_add_tail(struct cflru_list *list, u32 id)
{
	cflru_list_insert(list, id, list->tail, CFLRU_NONE);
}

/* Starts a list of the ids below @count, with 0 at the tail. */
static inline void cflru_list_init_full(struct cflru_list *list, struct cflru_link *links,
					u32 count)
{
	cflru_list_init(list, links);
	while (list->count < count)
		cflru_list_add_head(list, list->count);
}

static inline void cflru_list_del(struct cflru_list *list, u32 id)
{
	cflru_list_join(list, list->links[id].newer, list->links[id].older);
	list->count--;
}

static inline void cflru_list_move_head(struct cflru_list *list, u32 id)
{
	cflru_list_del(list, id);
	cflru_list_add_head(list, id);
}

/* The list must not be empty. */
static inline u32 cflru_list_pop_tail(struct cflru_list *list)
{
	u32 id = list->tail;

	cflru_list_join(list, list->links[id].newer, CFLRU_NONE);
	list->count--;
	return id;
}

#endif
