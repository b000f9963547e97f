// SPDX-License-Identifier: GPL-2.0-only
/*
 * The log of the dm-log-writes target: a superblock, then for each request an
 * entry and its data. The first two take one of the device's sectors each. Here
 * the data is cut into records of its own, none of which crosses a block's end.
 */
#include <endian.h>

#include "binary.h"

#define LOG_MAGIC 0x6a736677736872ULL
#define LOG_VERSION 1

#define LOG_FLUSH BIT(0)
#define LOG_FUA BIT(1)
#define LOG_DISCARD BIT(2)
#define LOG_MARK BIT(3)
#define LOG_METADATA BIT(4)

struct log_super {
	__le64 magic;
	__le64 version;
	__le64 entries;
	__le32 sector_size;
} __packed;

struct log_entry {
	__le64 sector;
	__le64 sectors;
	__le64 flags;
} __packed;

static bool recognise(struct trace_parser *parser __always_unused, const u8 *data, size_t size)
{
	const struct log_super *super = (const struct log_super *)data;

	return size >= sizeof(*super) && le64toh(super->magic) == LOG_MAGIC;
}

static size_t measure_super(struct trace_parser *parser, const u8 *data, size_t size)
{
	const struct log_super *super = (const struct log_super *)data;
	u32 sector_size;

	if (size < sizeof(*super))
		return sizeof(*super);
	if (!recognise(parser, data, size))
		return trace_refuse(parser, 0, "this is no log of dm-log-writes");
	if (le64toh(super->version) != LOG_VERSION)
		return trace_refuse(parser, 0, "the log has version %llu, and only %d is known",
				    (u64)le64toh(super->version), LOG_VERSION);

	sector_size = le32toh(super->sector_size);
	if (sector_size < TRACE_SECTOR_SIZE || sector_size > CFLRU_BLOCK_SIZE ||
	    !is_power_of_2(sector_size))
		return trace_refuse(parser, 0, "the log has sectors of %u bytes", sector_size);
	return sector_size;
}

static size_t measure(struct trace_parser *parser, const u8 *data, size_t size)
{
	const struct trace_log_writes *log = &parser->log_writes;

	if (!log->sector_size)
		return measure_super(parser, data, size);
	if (log->left)
		return min(log->left, CFLRU_BLOCK_SIZE - log->offset % CFLRU_BLOCK_SIZE);

	/* What follows the last entry is the rest of the log's device. */
	return log->taken < log->entries ? log->sector_size : 1;
}

static int decode_entry(struct trace_parser *parser, const struct log_entry *entry,
			struct trace_record *record)
{
	struct trace_log_writes *log = &parser->log_writes;
	u64 flags = le64toh(entry->flags);

	record->time = (u64)((double)log->duration * (double)log->taken++ / (double)log->entries);
	if (flags >= 2 * LOG_METADATA ||
	    check_mul_overflow(le64toh(entry->sector), log->sector_size, &record->offset) ||
	    check_mul_overflow(le64toh(entry->sectors), log->sector_size, &record->length))
		return trace_refuse(parser, TRACE_BINARY_LOST, "entry %llu is damaged", log->taken);
	if (flags & LOG_MARK)
		return 0;

	record->flush = flags & LOG_FLUSH;
	record->fua = flags & LOG_FUA;
	if (flags & LOG_DISCARD) {
		record->op = TRACE_DISCARD;
	} else {
		record->op = record->length ? TRACE_WRITE : TRACE_FLUSH;
		log->offset = record->offset;
		log->left = record->length;
	}
	return 1;
}

static int decode(struct trace_parser *parser, const u8 *data, struct trace_record *record)
{
	const struct log_super *super = (const struct log_super *)data;
	struct trace_log_writes *log = &parser->log_writes;

	if (!log->sector_size) {
		log->sector_size = le32toh(super->sector_size);
		log->entries = le64toh(super->entries);
		return 0;
	}
	if (!log->left && log->taken == log->entries)
		return TRACE_BINARY_END;
	if (!log->left)
		return decode_entry(parser, (const struct log_entry *)data, record);

	record->data = data;
	record->offset = log->offset;
	record->length = measure(parser, data, 0);
	log->offset += record->length;
	log->left -= record->length;
	return 0;
}

static int end(struct trace_parser *parser)
{
	const struct trace_log_writes *log = &parser->log_writes;

	if (!log->left && log->taken == log->entries)
		return TRACE_BINARY_END;
	return trace_refuse(parser, TRACE_BINARY_LOST,
			    "the log ends after %llu of its %llu entries", log->taken - !!log->left,
			    log->entries);
}

const struct trace_binary_format trace_log_writes = {
	.recognise = recognise,
	.measure = measure,
	.decode = decode,
	.end = end,
};
