// SPDX-License-Identifier: GPL-2.0-only
/* The files of blktrace itself: struct blk_io_trace, in the byte order of the traced machine. */
#include <byteswap.h>
#include <endian.h>
#include <linux/blktrace_api.h>

#include "format.h"

#define VERSION_MASK 0xffU
#define VERSION 7
#define ACTION_MASK 0xffU
#define FROM_CGROUP 0x100U /* the id of a cgroup comes first in the payload */
#define KERNEL_MINOR_BITS 20

static bool has_magic(u32 magic)
{
	return (magic & ~VERSION_MASK) == BLK_IO_TRACE_MAGIC;
}

/* The fields that are used here come back in this machine's byte order. */
static struct blk_io_trace load(const u8 *data)
{
	struct blk_io_trace event;

	memcpy(&event, data, sizeof(event));
	if (has_magic(event.magic))
		return event;
	event.magic = bswap_32(event.magic);
	event.time = bswap_64(event.time);
	event.sector = bswap_64(event.sector);
	event.bytes = bswap_32(event.bytes);
	event.action = bswap_32(event.action);
	event.device = bswap_32(event.device);
	event.pdu_len = bswap_16(event.pdu_len);
	return event;
}

static bool recognise(struct trace_parser *parser __always_unused, const u8 *data, size_t size)
{
	u32 magic;

	if (size < sizeof(magic))
		return false;
	memcpy(&magic, data, sizeof(magic));
	magic = has_magic(magic) ? magic : bswap_32(magic);
	/* The magic is three letters, which text could begin with. */
	return has_magic(magic) && (magic & VERSION_MASK) < '\t';
}

static size_t measure(struct trace_parser *parser, const u8 *data, size_t size)
{
	struct blk_io_trace event;

	if (size < sizeof(event))
		return sizeof(event);
	event = load(data);
	if (!has_magic(event.magic))
		return trace_refuse(parser, 0, "the record does not begin with blktrace's magic");
	if ((event.magic & VERSION_MASK) != VERSION)
		return trace_refuse(parser, 0, "the record is of version %u, not %u; run blkparse",
				    event.magic & VERSION_MASK, VERSION);
	return sizeof(event) + event.pdu_len;
}

static enum trace_event kind_of(u32 action)
{
	switch (action & ACTION_MASK) {
	case __BLK_TA_QUEUE:
		return TRACE_EVENT_QUEUE;
	case __BLK_TA_ISSUE:
		return TRACE_EVENT_DISPATCH;
	case __BLK_TA_COMPLETE:
		return TRACE_EVENT_COMPLETE;
	case __BLK_TA_INSERT:
		return TRACE_EVENT_INSERT;
	case __BLK_TA_REQUEUE:
		return TRACE_EVENT_REQUEUE;
	case __BLK_TA_REMAP:
		return TRACE_EVENT_REMAP;
	default:
		return TRACE_EVENT_OTHER;
	}
}

static void take_remap(struct trace_parser *parser, const struct blk_io_trace *event,
		       const u8 *payload)
{
	size_t skip = event->action & FROM_CGROUP ? sizeof(u64) : 0;
	struct blk_io_trace_remap remap;

	if (event->pdu_len < skip + sizeof(remap) || !event->bytes)
		return;
	memcpy(&remap, payload + skip, sizeof(remap));
	trace_event_remap(&parser->events, event->sector, be64toh(remap.sector_from));
}

static int decode(struct trace_parser *parser, const u8 *data, struct trace_record *record)
{
	struct blk_io_trace event = load(data);
	enum trace_event kind = kind_of(event.action);
	u32 category = event.action >> BLK_TC_SHIFT;

	/* Notes, and commands that are passed through to the device, are no requests. */
	if (category & (BLK_TC_NOTIFY | BLK_TC_PC) || !trace_event_matters(&parser->events, kind))
		return 0;
	if (kind == TRACE_EVENT_REMAP) {
		take_remap(parser, &event, data + sizeof(event));
		return 0;
	}
	if (event.bytes && check_mul_overflow(event.sector, TRACE_SECTOR_SIZE, &record->offset))
		return trace_refuse(parser, -ERANGE, "the request begins past 2^64 bytes");
	if (category & BLK_TC_DISCARD)
		record->op = TRACE_DISCARD;
	else if (category & BLK_TC_WRITE)
		record->op = TRACE_WRITE;
	record->time = event.time;
	record->length = event.bytes;
	record->flush = category & BLK_TC_FLUSH;
	record->fua = category & BLK_TC_FUA && record->op == TRACE_WRITE;
	snprintf(parser->device, sizeof(parser->device), "%u,%u", event.device >> KERNEL_MINOR_BITS,
		 event.device & ((1U << KERNEL_MINOR_BITS) - 1));
	return trace_event_counts(&parser->events, kind, parser->device, record);
}

static u64 time_of(const u8 *data)
{
	return load(data).time;
}

const struct trace_binary_format trace_blktrace = {
	.recognise = recognise,
	.measure = measure,
	.decode = decode,
	.time = time_of,
};
