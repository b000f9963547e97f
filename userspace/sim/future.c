// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "future.h"

/* In future->last: the next use of each reference to the block so far is known. */
#define SETTLED U64_MAX

void sim_future_init(struct sim_future *future, enum sim_gain gain, u32 references)
{
	*future = (struct sim_future){
		.gain = gain,
		.next = need(calloc(references + 1ULL, sizeof(*future->next))),
	};
	map_grow(&future->last);
}

/* If keeping the block since the reference in *@last has paid now (@gains), notes the time. */
static void settle(struct sim_future *future, u64 *last, bool gains)
{
	if (gains && *last != SETTLED && *last > future->flushed)
		future->next[*last - 1] = future->length;
	*last = SETTLED;
}

static void add_references(struct sim_future *future, const struct sim_event *event)
{
	bool gains = future->gain != SIM_GAIN_READ || event->op == SIM_READ;
	bool waits = future->gain != SIM_GAIN_WRITE || event->op == SIM_WRITE;
	u32 i;

	if (future->gain == SIM_GAIN_WRITE && event->op == SIM_READ)
		return;

	for (i = 0; i < event->count; i++) {
		u64 *last = map_at(&future->last, event->block + i);

		settle(future, last, gains);
		future->next[future->length++] = SIM_NEVER;
		if (waits)
			*last = future->length;
	}
}

static void add_discard(struct sim_future *future, const struct sim_event *event)
{
	bool gains = future->gain == SIM_GAIN_WRITE && event->op == SIM_DISCARD;
	struct map *map = &future->last;
	size_t i;

	/* Visit the range or the table, whichever is smaller. */
	for (i = 0; i < min_t(size_t, event->count, map->size); i++) {
		struct map_entry *entry = &map->entries[i];

		if (event->count < map->size)
			entry = map_probe(map, event->block + i);
		if (entry->value && entry->key - event->block < event->count)
			settle(future, &entry->value, gains);
	}
}

void sim_future_add(struct sim_future *future, const struct sim_event *events, size_t count)
{
	const struct sim_event *event;

	for (event = events; event < events + count; event++) {
		if (sim_is_reference(event))
			add_references(future, event);
		else if (event->op == SIM_DISCARD || event->op == SIM_DISCARD_PART)
			add_discard(future, event);
		else if (event->op == SIM_FLUSH && future->gain == SIM_GAIN_WRITE)
			future->flushed = future->length;
	}
}

void sim_future_finish(struct sim_future *future)
{
	map_exit(&future->last);
}

void sim_future_exit(struct sim_future *future)
{
	free(future->next);
	future->next = NULL;
}
