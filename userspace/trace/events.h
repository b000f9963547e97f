/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: Events
 *
 * The block layer reports a request several times: when it is queued, inserted,
 * dispatched and completed. Only one kind of event may count, and that is the
 * best kind that the trace has shown so far, in the order of enum trace_event.
 *
 * The sectors of an event are those of the whole disk, while a cache on a
 * partition counts its blocks from the start of the partition. If that start is
 * not a multiple of 4 KiB, and remap events show it, requests are moved back by
 * the remainder. So they keep their place among the disk's erase blocks.
 */
#ifndef CFLRU_TRACE_EVENTS_H
#define CFLRU_TRACE_EVENTS_H

#include "op.h"

#define TRACE_MAX_REQUEUED 64
#define TRACE_MAX_PARTITIONS 8

enum trace_event {
	TRACE_EVENT_OTHER,
	TRACE_EVENT_INSERT,
	TRACE_EVENT_COMPLETE,
	TRACE_EVENT_DISPATCH,
	TRACE_EVENT_QUEUE,

	/* These two never count. */
	TRACE_EVENT_REQUEUE,
	TRACE_EVENT_REMAP,
};

/* In sectors of the disk: its start, and the lowest, highest and latest request to it. */
struct trace_partition {
	u64 start;
	u64 low;
	u64 high;
	u64 latest;
};

/* All zeroes is the state at the start of a trace. */
struct trace_events {
	enum trace_event counted;
	u32 nr_requeued;
	u64 requeued[TRACE_MAX_REQUEUED];

	bool ignore_remaps;
	u32 nr_partitions;
	struct trace_partition partitions[TRACE_MAX_PARTITIONS]; /* the latest used first */
	u64 moved; /* requests */
	u64 moved_start; /* of the partition of the last of them */
};

/* From and to blkparse's letter for it. */
enum trace_event trace_event_of(const struct trace_field *action);
char trace_event_letter(enum trace_event event);

/* Whether the rest of such an event has to be read, for one of the two functions below. */
bool trace_event_matters(const struct trace_events *events, enum trace_event event);

/* Returns whether @record, of the device named @device, is a request that counts. */
bool trace_event_counts(struct trace_events *events, enum trace_event event, const char *device,
			struct trace_record *record);

/* A request for sector @from of a partition goes to @sector of the disk. */
void trace_event_remap(struct trace_events *events, u64 sector, u64 from);

#endif
