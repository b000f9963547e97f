// SPDX-License-Identifier: GPL-2.0-only
#include "events.h"

static const char letters[] = {
	[TRACE_EVENT_OTHER] = '?',    [TRACE_EVENT_INSERT] = 'I', [TRACE_EVENT_COMPLETE] = 'C',
	[TRACE_EVENT_DISPATCH] = 'D', [TRACE_EVENT_QUEUE] = 'Q',  [TRACE_EVENT_REQUEUE] = 'R',
	[TRACE_EVENT_REMAP] = 'A',
};

enum trace_event trace_event_of(const struct trace_field *action)
{
	const char *letter = NULL;

	if (action->length == 1)
		letter = memchr(letters, toupper((u8)action->text[0]), sizeof(letters));
	return letter ? letter - letters : TRACE_EVENT_OTHER;
}

char trace_event_letter(enum trace_event event)
{
	return letters[event];
}

bool trace_event_matters(const struct trace_events *events, enum trace_event event)
{
	if (event == TRACE_EVENT_REMAP)
		return !events->ignore_remaps;
	if (event == TRACE_EVENT_REQUEUE)
		return events->counted == TRACE_EVENT_DISPATCH;
	return event != TRACE_EVENT_OTHER && event >= events->counted;
}

/* A request that the driver hands back is dispatched again. Returns whether it is new. */
static bool is_first_dispatch(struct trace_events *events, const char *device, u64 key,
			      bool requeue)
{
	u64 *requeued = events->requeued;
	u32 *count = &events->nr_requeued;

	if (!requeue && !*count)
		return true;
	for (const char *c = device; *c; c++)
		key = key * 31 + *c;
	if (requeue) {
		if (*count < TRACE_MAX_REQUEUED)
			requeued[(*count)++] = key;
		return false;
	}
	for (u32 i = 0; i < *count; i++) {
		if (requeued[i] == key) {
			requeued[i] = requeued[--*count];
			return false;
		}
	}
	return true;
}

void trace_event_remap(struct trace_events *events, u64 sector, u64 from)
{
	struct trace_partition found = { .start = sector - from, .low = sector };
	struct trace_partition *partitions = events->partitions;
	u32 i = 0;

	if (from > sector)
		return;
	while (i < events->nr_partitions && partitions[i].start != found.start)
		i++;
	if (i < events->nr_partitions)
		found = partitions[i];
	else if (i < TRACE_MAX_PARTITIONS)
		events->nr_partitions++;
	else
		i--;
	memmove(partitions + 1, partitions, i * sizeof(found));
	partitions[0] = (struct trace_partition){ found.start, min(found.low, sector),
						  max(found.high, sector), sector };
}

/*
 * A remap does not reliably name the disk, so a request is known by its sector:
 * that of the latest remap or, if others came between, one that fits the partition.
 */
static const struct trace_partition *find_partition(const struct trace_events *events, u64 sector)
{
	const struct trace_partition *end = events->partitions + events->nr_partitions, *p;

	for (p = events->partitions; p < end; p++)
		if (sector == p->latest)
			return p;
	for (p = events->partitions; p < end; p++)
		if (sector >= p->low && sector <= p->high &&
		    !((sector - p->start) % TRACE_BLOCK_SECTORS))
			return p;
	return NULL;
}

static void align_to_partition(struct trace_events *events, struct trace_record *record)
{
	const struct trace_partition *partition =
		find_partition(events, record->offset / TRACE_SECTOR_SIZE);

	if (!record->length || !partition || !(partition->start % TRACE_BLOCK_SECTORS))
		return;
	record->offset -= partition->start % TRACE_BLOCK_SECTORS * TRACE_SECTOR_SIZE;
	events->moved++;
	events->moved_start = partition->start;
}

bool trace_event_counts(struct trace_events *events, enum trace_event event, const char *device,
			struct trace_record *record)
{
	bool requeue = event == TRACE_EVENT_REQUEUE;

	if (!requeue)
		events->counted = event;
	if (!record->length && !record->flush)
		return false;
	if (events->counted == TRACE_EVENT_DISPATCH &&
	    !is_first_dispatch(events, device, record->offset, requeue))
		return false;
	align_to_partition(events, record);
	return true;
}
