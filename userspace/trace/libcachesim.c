// SPDX-License-Identifier: GPL-2.0-only
/*
 * Two binary formats that libCacheSim's collections of traces come in. Both are
 * little-endian and have no magic, so they are known by what their records hold.
 */
#include <endian.h>

#include "format.h"

#define SAMPLE_RECORDS 200

/* Where the fields of a record of VMware's vscsiStats are, in its two versions. */
static const struct vscsi_layout {
	u8 size;
	u8 command; /* 16 bits: a SCSI code */
	u8 version; /* 8 bits */
	u8 length; /* 32 bits: bytes */
	u8 sector; /* 64 bits */
	u8 time; /* 64 bits: microseconds */
} vscsi_layouts[] = {
	[1] = { .size = 32, .command = 12, .version = 15, .length = 4, .sector = 16, .time = 24 },
	[2] = { .size = 40, .command = 0, .version = 3, .length = 8, .sector = 16, .time = 24 },
};

struct oracle_record {
	u32 seconds;
	u64 object;
	u32 size;
	u64 next_use; /* counts records; negative or the largest s64 for never */
} __packed;

/* No trace has so many records. Text, even in UTF-32, gives a higher number. */
#define MAX_NEXT_USE BIT_ULL(35)

static u64 load(const u8 *data, size_t size)
{
	u64 value = 0;

	memcpy(&value, data, size);
	return le64toh(value);
}

static bool is_vscsi(int version, const u8 *data, size_t size)
{
	const struct vscsi_layout *layout = &vscsi_layouts[version];
	u32 count = min_t(size_t, size / layout->size, SAMPLE_RECORDS), marked = 0, known = 0;

	for (u32 i = 0; i < count; i++, data += layout->size) {
		struct trace_record record;

		marked += data[layout->version] == version;
		known += trace_op_of_scsi(load(data + layout->command, 2), &record);
	}
	return known && marked > count - DIV_ROUND_UP(count, 4) && 4 * known >= count;
}

static bool recognise_vscsi(struct trace_parser *parser, const u8 *data, size_t size)
{
	parser->vscsi_version = is_vscsi(2, data, size) ? 2 : 1;
	return is_vscsi(parser->vscsi_version, data, size);
}

static size_t measure_vscsi(struct trace_parser *parser, const u8 *data __always_unused,
			    size_t size __always_unused)
{
	return vscsi_layouts[parser->vscsi_version].size;
}

static int decode_vscsi(struct trace_parser *parser, const u8 *data, struct trace_record *record)
{
	const struct vscsi_layout *layout = &vscsi_layouts[parser->vscsi_version];

	if (data[layout->version] != parser->vscsi_version)
		return trace_refuse(parser, -EINVAL, "the record is not of vscsi's version %d",
				    parser->vscsi_version);
	if (check_mul_overflow(load(data + layout->time, 8), NSEC_PER_USEC, &record->time))
		return trace_refuse(parser, -ERANGE, "the time is past 584 years");
	/* Any other command, such as INQUIRY, stays a request of nothing and is left out. */
	if (!trace_op_of_scsi(load(data + layout->command, 2), record) || record->flush)
		return 1;
	if (check_mul_overflow(load(data + layout->sector, 8), TRACE_SECTOR_SIZE, &record->offset))
		return trace_refuse(parser, -ERANGE, "the request begins past 2^64 bytes");
	record->length = load(data + layout->length, 4);
	return 1;
}

const struct trace_binary_format trace_vscsi = {
	.recognise = recognise_vscsi,
	.measure = measure_vscsi,
	.decode = decode_vscsi,
};

static bool recognise_oracle(struct trace_parser *parser __always_unused, const u8 *data,
			     size_t size)
{
	const struct oracle_record *records = (const struct oracle_record *)data;
	u32 count = min_t(size_t, size / sizeof(*records), SAMPLE_RECORDS), sized = 0;

	for (u32 i = 0; i < count; i++) {
		u64 next_use = le64toh(records[i].next_use);

		if (next_use != INT64_MAX && next_use < (u64)-2 &&
		    (next_use <= i || next_use >= MAX_NEXT_USE))
			return false;
		sized += records[i].size && records[i].size != U32_MAX;
	}
	return sized > count / 2;
}

static size_t measure_oracle(struct trace_parser *parser __always_unused,
			     const u8 *data __always_unused, size_t size __always_unused)
{
	return sizeof(struct oracle_record);
}

/* An object has a name and no address, so it is one block whatever its size. */
static int decode_oracle(struct trace_parser *parser __always_unused, const u8 *data,
			 struct trace_record *record)
{
	const struct oracle_record *request = (const struct oracle_record *)data;

	record->time = le32toh(request->seconds) * NSEC_PER_SEC;
	if (request->size)
		trace_set_page(record, le64toh(request->object));
	return 1;
}

const struct trace_binary_format trace_oracle_general = {
	.recognise = recognise_oracle,
	.measure = measure_oracle,
	.decode = decode_oracle,
};
