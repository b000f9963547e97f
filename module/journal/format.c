// SPDX-License-Identifier: GPL-2.0-only
#include "codec.h"
#include "format.h"

#define HEADER_MAGIC "CFLRUJNL"
#define RECORD_MAGIC "CFJR"

struct disk_header {
	char magic[8];
	__le32 version;
	__le32 checksum;
	__le64 start;
	__le32 blocks;
	__le32 window_log;
	__le32 state;
	__le32 zero;
	__le64 id;
} __packed;

struct disk_record {
	char magic[4];
	__le32 checksum;
	__le64 id;
	__le64 commit;
	__le32 lap;
	__le32 oldest;
	__le32 previous;
	__le32 length;
	__le32 flags;
	__le32 attempt;
} __packed;

static u32 header_checksum(const void *block)
{
	size_t from = offsetof(struct disk_header, start);

	return cflru_crc32(block + from, CFLRU_SECTOR_SIZE - from);
}

void cflru_header_encode(const struct cflru_journal_header *header, void *block)
{
	struct disk_header *disk = block;

	memset(block, 0, CFLRU_BLOCK_SIZE);
	memcpy(disk->magic, HEADER_MAGIC, sizeof(disk->magic));
	disk->version = cpu_to_le32(CFLRU_JOURNAL_VERSION);
	disk->start = cpu_to_le64(header->start);
	disk->blocks = cpu_to_le32(header->blocks);
	disk->window_log = cpu_to_le32(header->window_log);
	disk->state = cpu_to_le32(header->state);
	disk->id = cpu_to_le64(header->id);
	disk->checksum = cpu_to_le32(header_checksum(block));
}

static int check_field(const char *name, u64 value, u64 low, u64 high, struct cflru_error *error)
{
	if (value >= low && value <= high)
		return 0;
	cflru_refuse(error, "The journal's header has %s %llu: expected %llu to %llu", name, value,
		     low, high);
	return -EBADMSG;
}

static int check_header(const struct cflru_journal_header *header, struct cflru_error *error)
{
	if (check_field("start", header->start, CFLRU_HEAD_BLOCKS, CFLRU_JOURNAL_MAX_START,
			error) ||
	    check_field("blocks", header->blocks, CFLRU_JOURNAL_MIN_BLOCKS,
			CFLRU_JOURNAL_MAX_BLOCKS, error) ||
	    check_field("window_log", header->window_log, CFLRU_MIN_WINDOW_LOG,
			CFLRU_MAX_WINDOW_LOG, error))
		return -EBADMSG;
	return check_field("state", header->state, CFLRU_STATE_CLEAN, CFLRU_STATE_SEALED, error);
}

int cflru_header_decode(const void *block, struct cflru_journal_header *header,
			struct cflru_error *error)
{
	const struct disk_header *disk = block;

	if (memcmp(disk->magic, HEADER_MAGIC, sizeof(disk->magic))) {
		cflru_refuse(error, "There is no journal's header");
		return -ENODATA;
	}
	if (le32_to_cpu(disk->version) != CFLRU_JOURNAL_VERSION) {
		cflru_refuse(error, "The journal has version %u, and this release knows only %u",
			     le32_to_cpu(disk->version), CFLRU_JOURNAL_VERSION);
		return -EOPNOTSUPP;
	}
	if (le32_to_cpu(disk->checksum) != header_checksum(block)) {
		cflru_refuse(error, "The journal's header is damaged: its checksum is wrong");
		return -EBADMSG;
	}

	*header = (struct cflru_journal_header){
		.start = le64_to_cpu(disk->start),
		.blocks = le32_to_cpu(disk->blocks),
		.window_log = le32_to_cpu(disk->window_log),
		.state = le32_to_cpu(disk->state),
		.id = le64_to_cpu(disk->id),
	};
	return check_header(header, error);
}

static u32 record_checksum(const void *data, u32 length)
{
	size_t from = offsetof(struct disk_record, id);

	return cflru_crc32(data + from, CFLRU_RECORD_HEADER + length - from);
}

void cflru_record_encode(struct cflru_record *record, void *data)
{
	size_t used = CFLRU_RECORD_HEADER + record->length;
	struct disk_record *disk = data;

	memcpy(disk->magic, RECORD_MAGIC, sizeof(disk->magic));
	disk->id = cpu_to_le64(record->id);
	disk->commit = cpu_to_le64(record->commit);
	disk->lap = cpu_to_le32(record->lap);
	disk->oldest = cpu_to_le32(record->oldest);
	disk->previous = cpu_to_le32(record->previous);
	disk->length = cpu_to_le32(record->length);
	disk->flags = cpu_to_le32(record->flags);
	disk->attempt = cpu_to_le32(record->attempt);
	record->checksum = record_checksum(data, record->length);
	disk->checksum = cpu_to_le32(record->checksum);
	memset(data + used, 0, cflru_record_blocks(record) * CFLRU_BLOCK_SIZE - used);
}

bool cflru_record_decode(const void *data, u32 blocks, struct cflru_record *record)
{
	const struct disk_record *disk = data;

	if (!blocks || memcmp(disk->magic, RECORD_MAGIC, sizeof(disk->magic)))
		return false;

	*record = (struct cflru_record){
		.id = le64_to_cpu(disk->id),
		.commit = le64_to_cpu(disk->commit),
		.lap = le32_to_cpu(disk->lap),
		.oldest = le32_to_cpu(disk->oldest),
		.previous = le32_to_cpu(disk->previous),
		.length = le32_to_cpu(disk->length),
		.flags = le32_to_cpu(disk->flags),
		.attempt = le32_to_cpu(disk->attempt),
		.checksum = le32_to_cpu(disk->checksum),
	};
	return record->length <= CFLRU_RECORD_SIZE - CFLRU_RECORD_HEADER &&
	       cflru_record_blocks(record) <= blocks &&
	       record->checksum == record_checksum(data, record->length);
}
