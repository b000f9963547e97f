// SPDX-License-Identifier: GPL-2.0-only
/* The bytes of version 1. Every number here is from Documentation/journal-format.md. */
#include "tests/support/unit.h"

#include <zlib.h>
#include <zstd.h>

#include "journal/log.h"
#include "journal/seal.h"
#include "lib/random.h"
#include "superblocks.h"
#include "volatile-disk.h"

#define ID 0x1122334455667788ULL

static const struct cflru_journal_header header = {
	.start = HOME_BLOCKS,
	.blocks = 301,
	.window_log = 18,
	.state = CFLRU_STATE_SEALED,
	.id = ID,
};

static u64 get(const u8 *field, u32 bytes)
{
	u64 value = 0;

	while (bytes--)
		value = value << 8 | field[bytes];
	return value;
}

static void put(u8 *field, u32 bytes, u64 value)
{
	for (; bytes; bytes--, value >>= 8)
		*field++ = value;
}

static void put_text(u8 *field, const char *text)
{
	while (*text)
		*field++ = *text++;
}

static void fill(u8 *data, size_t size)
{
	u64 random = size;

	while (size--)
		data[size] = cflru_random(&random);
}

static void sum_header(u8 *block)
{
	put(block + 12, 4, crc32(0, block + 16, 496));
}

static void a_header_has_these_bytes(void **state __always_unused)
{
	u8 block[4096], expected[4096] = "CFLRUJNL";
	struct cflru_journal_header decoded;
	struct cflru_error error;

	put(expected + 8, 4, 1);
	put(expected + 16, 8, HOME_BLOCKS);
	put(expected + 24, 4, 301);
	put(expected + 28, 4, 18);
	put(expected + 32, 4, 2);
	put(expected + 40, 8, ID);
	sum_header(expected);

	fill(block, sizeof(block));
	cflru_header_encode(&header, block);
	assert_memory_equal(block, expected, sizeof(block));

	assert_int_equal(cflru_header_decode(expected, &decoded, &error), 0);
	assert_true(cflru_same_journal(&decoded, &header));
	assert_int_equal(decoded.state, CFLRU_STATE_SEALED);
	assert_int_equal(decoded.id, ID);
	assert_int_equal(CFLRU_STATE_CLEAN, 0);
	assert_int_equal(CFLRU_STATE_CHANGING, 1);
}

static void a_header_is_refused_if_any_byte_has_changed(void **state __always_unused)
{
	struct cflru_journal_header decoded;
	struct cflru_error error;
	u8 block[4096];
	u32 at;

	cflru_header_encode(&header, block);
	for (at = 0; at < 512; at++) {
		int expected = at < 8 ? -ENODATA : at < 12 ? -EOPNOTSUPP : -EBADMSG;

		block[at] ^= 0x10;
		assert_int_equal(cflru_header_decode(block, &decoded, &error), expected);
		block[at] ^= 0x10;
	}
}

static int decode_with(u32 offset, u32 bytes, u64 value, struct cflru_error *error)
{
	struct cflru_journal_header decoded;
	u8 block[4096];

	cflru_header_encode(&header, block);
	put(block + offset, bytes, value);
	sum_header(block);
	return cflru_header_decode(block, &decoded, error);
}

static void check_limits(const char *name, u32 offset, u32 bytes, u64 low, u64 high)
{
	struct cflru_error error;

	assert_int_equal(decode_with(offset, bytes, low, &error), 0);
	assert_int_equal(decode_with(offset, bytes, high, &error), 0);
	assert_int_equal(decode_with(offset, bytes, low - 1, &error), -EBADMSG);
	assert_int_equal(decode_with(offset, bytes, high + 1, &error), -EBADMSG);
	assert_non_null(strstr(error.text, name));
}

static void a_header_may_ask_for_only_so_much(void **state __always_unused)
{
	check_limits("start", 16, 8, 17, BIT_ULL(48));
	check_limits("blocks", 24, 4, 256, 262144);
	check_limits("window_log", 28, 4, 17, 25);
	check_limits("state", 32, 4, 0, 2);
}

static void a_record_has_these_bytes(void **state __always_unused)
{
	struct cflru_record decoded, record = {
		.id = ID,
		.commit = 0x100000002,
		.lap = 7,
		.oldest = 6,
		.previous = 0xcafe0001,
		.length = 4049,
		.flags = CFLRU_RECORD_FIRST | CFLRU_RECORD_NEW_FRAME,
		.attempt = 9,
	};
	u8 data[8192], expected[8192] = "CFJR";
	u32 at;

	fill(data, sizeof(data));
	put(expected + 8, 8, ID);
	put(expected + 16, 8, 0x100000002);
	put(expected + 24, 4, 7);
	put(expected + 28, 4, 6);
	put(expected + 32, 4, 0xcafe0001);
	put(expected + 36, 4, 4049);
	put(expected + 40, 4, 5);
	put(expected + 44, 4, 9);
	memcpy(expected + 48, data + 48, 4049);
	put(expected + 4, 4, crc32(0, expected + 8, 40 + 4049));

	cflru_record_encode(&record, data);
	assert_memory_equal(data, expected, sizeof(data));
	assert_true(cflru_record_decode(data, 2, &decoded));
	assert_memory_equal(&decoded, &record, offsetof(struct cflru_record, checksum) + 4);

	assert_false(cflru_record_decode(data, 1, &decoded));
	for (at = 0; at < 48 + 4049; at++) {
		data[at] ^= 0x80;
		assert_false(cflru_record_decode(data, 2, &decoded));
		data[at] ^= 0x80;
	}
}

static void a_record_takes_at_most_64_blocks(void **state __always_unused)
{
	struct cflru_record record = { .length = 262096 };
	static u8 data[65 * 4096];

	cflru_record_encode(&record, data);
	assert_true(cflru_record_decode(data, 64, &record));
	record.length++;
	cflru_record_encode(&record, data);
	assert_false(cflru_record_decode(data, 65, &record));
}

static void put_crc32c(u8 *field, const u8 *data, size_t size)
{
	u32 crc = U32_MAX;
	size_t bit;

	for (bit = 0; bit < 8 * size; bit++)
		crc = (crc ^ data[bit / 8] >> bit % 8) & 1 ? crc >> 1 ^ 0x82f63b78 : crc >> 1;
	put(field, 4, ~crc);
}

static u8 *put_mark(u8 *head, size_t sector, u8 places, enum fs kind)
{
	u8 *data = head + sector * 512;

	put_text(data + 480, "CFLRSEAL");
	put(data + 488, 8, ID);
	put(data + 496, 8, HOME_BLOCKS);
	put(data + 504, 4, 301);
	put(data + 508, 4, places | kind << 8);
	return data;
}

static void seal_by_hand(u8 *head, enum fs fs)
{
	static const u8 others[] = { 0, 1, 8, 32 };
	u8 *super;
	size_t i;

	if (fs == FS_EXT4) {
		super = put_mark(head, 2, 0x04, fs);
		put(super + 0x60, 4, get(super + 0x60, 4) | 0x80000000);
		put(super + 0x64, 4, get(super + 0x64, 4) & ~0x400);
	} else if (fs == FS_XFS) {
		super = put_mark(head, 0, 0x01, fs);
		super[216] |= 0x80;
		super[126] = 0;
		put_crc32c(super + 224, super, 512);
	} else if (fs == FS_BTRFS) {
		super = put_mark(head, 128, 0x40, fs);
		put(super + 0xbc, 8, get(super + 0xbc, 8) | BIT_ULL(63));
		put_crc32c(super, super + 32, 4096 - 32);
	}
	for (i = 2; fs == FS_F2FS && i <= 10; i += 8) {
		super = put_mark(head, i, 0x14, fs);
		put(super + 20, 4, 0);
		put(super + 32, 4, 0);
	}
	for (i = 0; fs == FS_NONE && i < ARRAY_SIZE(others); i++)
		memset(put_mark(head, others[i], 0x2b, fs), 0, 480);
}

static void a_seal_changes_these_bytes(void **state __always_unused)
{
	static u8 head[17 * 4096], expected[17 * 4096];
	u8 check[4];
	enum fs fs;

	/* The check value of CRC-32C. */
	put_crc32c(check, (const u8 *)"123456789", 9);
	assert_int_equal(get(check, 4), 0xe3069283);

	for (fs = FS_NONE; fs < FS_KINDS; fs++) {
		fill(head, sizeof(head));
		put_superblock(head, fs, 'u', HOME_BLOCKS);
		memcpy(expected, head, sizeof(head));
		seal_by_hand(expected, fs);

		assert_false(cflru_seal_is_intact(head, &header));
		cflru_seal_apply(head, &header);
		assert_memory_equal(head, expected, sizeof(head));
		assert_true(cflru_seal_is_intact(head, &header));
	}
}

static void a_seal_is_broken_by_any_of_these(void **state __always_unused)
{
	static u8 sealed[17 * 4096], head[17 * 4096];
	struct cflru_journal_header other = header;

	put_superblock(sealed, FS_F2FS, 'u', HOME_BLOCKS);
	cflru_seal_apply(sealed, &header);
	other.id++;
	assert_false(cflru_seal_is_intact(sealed, &other));

	/* A wiped signature, a missing sector, and a superblock without a mark. */
	memcpy(head, sealed, sizeof(head));
	memset(head + 1024, 0, 4);
	assert_false(cflru_seal_is_intact(head, &header));
	memcpy(head, sealed, sizeof(head));
	memset(head + 5120, 0, 512);
	assert_false(cflru_seal_is_intact(head, &header));
	memcpy(head, sealed, sizeof(head));
	put_superblock(head, FS_BTRFS, 'u', HOME_BLOCKS);
	assert_false(cflru_seal_is_intact(head, &header));
}

static void the_real_sectors_are_kept_in_these_bytes(void **state __always_unused)
{
	static const size_t sectors[] = { 0, 1, 2, 8, 10, 32, 128 };
	u8 block[4096], expected[4096] = {};
	static u8 head[17 * 4096];
	size_t i;

	fill(head, sizeof(head));
	put(expected + 8, 8, ID);
	for (i = 0; i < ARRAY_SIZE(sectors); i++)
		memcpy(expected + 512 * (i + 1), head + 512 * sectors[i], 512);
	put(expected, 4, crc32(0, expected + 8, 4088));

	cflru_seal_keep(block, head, ID);
	assert_memory_equal(block, expected, sizeof(block));
	assert_true(cflru_seal_restore(head, 1, block, ID));
	assert_false(cflru_seal_restore(head, 1, block, ID + 1));
	block[4095] ^= 1;
	assert_false(cflru_seal_restore(head, 1, block, ID));
}

static struct volatile_disk disk;

/* Checks the record of one block at @block of the journal, and returns it. */
static const u8 *check_record(u32 block, u64 commit, u32 lap, u32 oldest, const u8 *before,
			      u32 flags)
{
	const u8 *record = disk.durable.blocks[HOME_BLOCKS + block]->data;

	assert_memory_equal(record, "CFJR", 4);
	assert_memory_equal(record + 8, disk.durable.blocks[HOME_BLOCKS]->data + 40, 8);
	assert_int_equal(get(record + 16, 8), commit);
	assert_int_equal(get(record + 24, 4), lap);
	assert_int_equal(get(record + 28, 4), oldest);
	assert_int_equal(get(record + 32, 4), before ? get(before + 4, 4) : 0);
	assert_int_equal(get(record + 40, 4), flags);
	return record;
}

static void check_payload(ZSTD_DCtx *zstd, const u8 *record, const u8 *expected, size_t size)
{
	ZSTD_inBuffer in = { record + 48, get(record + 36, 4), 0 };
	u8 data[8192];
	ZSTD_outBuffer out = { data, sizeof(data), 0 };
	size_t hint = ZSTD_decompressStream(zstd, &out, &in);

	/* A hint of 0 would be the frame's end. */
	assert_true(hint && !ZSTD_isError(hint));
	assert_int_equal(out.pos, size);
	assert_memory_equal(data, expected, size);
}

static void commits_are_chained_items_in_one_frame_a_lap(void **state __always_unused)
{
	u8 data[4096], entry[8 + 1024], revoke[8];
	struct cflru_journal_header clean = header;
	ZSTD_DCtx *zstd = ZSTD_createDCtx();
	struct cflru_arena arena = {};
	struct cflru_sealer sealer;
	struct cflru_log log;
	struct image image;
	const u8 *record;

	clean.state = CFLRU_STATE_CLEAN;
	image_clear(&image);
	image_format(&image, &clean);
	disk_init(&disk, &image, 0);
	assert_int_equal(cflru_sealer_init(&sealer, &arena, &disk.device.disk, &clean), 0);
	assert_int_equal(cflru_log_init(&log, &arena, &sealer), 0);

	fill(data, sizeof(data));
	put(entry, 8, 0x123 | 0x41ULL << 56);
	memcpy(entry + 8, data, 512);
	memcpy(entry + 520, data + 3072, 512);
	put(revoke, 8, 0x123);

	assert_false(cflru_log_add(&log, 0x123, 0x41, data) || cflru_log_commit(&log, 0, 0));
	assert_false(cflru_log_add(&log, 0x123, 0, NULL) || cflru_log_commit(&log, 0, 0));
	cflru_log_next_lap(&log);
	assert_false(cflru_log_add(&log, 0x123, 0x41, data) || cflru_log_commit(&log, 0, 0));
	assert_false(cflru_log_add(&log, 0x123, 0, NULL) || cflru_log_commit(&log, 0, true));

	record = check_record(4, 1, 0, 0, NULL, 7);
	check_payload(zstd, record, entry, sizeof(entry));
	record = check_record(5, 2, 0, 0, record, 3);
	check_payload(zstd, record, revoke, sizeof(revoke));

	ZSTD_DCtx_reset(zstd, ZSTD_reset_session_only);
	record = check_record(4 + (301 - 8) / 2, 3, 1, 0, record, 7);
	check_payload(zstd, record, entry, sizeof(entry));
	check_record(5 + (301 - 8) / 2, 4, 1, 1, record, 3);

	ZSTD_freeDCtx(zstd);
	cflru_log_exit(&log);
	cflru_arena_free(&arena);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_header_has_these_bytes),
		cmocka_unit_test(a_header_is_refused_if_any_byte_has_changed),
		cmocka_unit_test(a_header_may_ask_for_only_so_much),
		cmocka_unit_test(a_record_has_these_bytes),
		cmocka_unit_test(a_record_takes_at_most_64_blocks),
		cmocka_unit_test(a_seal_changes_these_bytes),
		cmocka_unit_test(a_seal_is_broken_by_any_of_these),
		cmocka_unit_test(the_real_sectors_are_kept_in_these_bytes),
		cmocka_unit_test(commits_are_chained_items_in_one_frame_a_lap),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
