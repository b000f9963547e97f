// SPDX-License-Identifier: GPL-2.0-only
/*
 * Recovery of a journal. Random bytes would get no further than the first
 * checksum, so the input is a program that builds a sealed image, and can lie
 * both before and after the checksums are made. Each step is a letter and its bytes:
 *
 *	s KIND STATE		seal the device, with a superblock of that kind
 *	h KIND			entries for the whole head
 *	e BLOCK MASK FILL	an entry, or a revoke
 *	m BLOCK MASK COUNT	COUNT x 32 of them
 *	r, c, C			end a record, a commit, or a commit that releases the older half
 *	l, n, f			go to the next lap, begin a new frame, or forget the last commit
 *	i COUNT BYTES...	bytes for the compressor
 *	z COUNT BYTES...	bytes for the payload
 *	R OFFSET BITS		flip bits in the next record's header, before its checksum
 *	H OFFSET BITS		the same in the journal's header
 *	M PLACE OFFSET BITS	flip bits in a mark
 *	x BLOCK OFFSET BITS	flip bits in the journal
 *	u BLOCK			make a block of the journal unreadable
 *	o OPTIONS		force, dry run, little memory
 *
 * Any refusal must leave the device as it was. An honest journal must be replayed.
 */
#undef NDEBUG
#include <assert.h>
#include <zstd.h>

#include "journal/codec.h"
#include "journal/recover.h"
#include "journal/seal.h"

#define HOME 64U
#define BLOCKS (HOME + CFLRU_JOURNAL_MIN_BLOCKS)

/* A little more than a lap may hold. It bounds the time that one input takes. */
#define MAX_ITEMS 4100

struct entry {
	u64 commit;
	u8 sectors;
	u8 fill;
};

static u8 image[BLOCKS][CFLRU_BLOCK_SIZE];
static u8 record_data[CFLRU_RECORD_SIZE];
static ZSTD_CCtx *zstd;

static struct {
	const u8 *input, *input_end;
	struct cflru_journal_header header;
	struct recovery recovery;
	bool used[BLOCKS];
	u8 writes[BLOCKS];
	u64 unreadable;

	struct cflru_record record; /* the next */
	struct cflru_record last_first; /* as it was when the last commit began */
	u32 position, last_position;
	u8 flips[CFLRU_RECORD_HEADER];
	u32 items;

	bool sealed, has_head, lied;
	struct entry written[HOME], committed[HOME];
} f;

static u8 next(void)
{
	return f.input < f.input_end ? *f.input++ : 0;
}

static u8 *blocks_at(u64 block, u32 count)
{
	memset(f.used + block, true, count);
	return (u8 *)image + block * CFLRU_BLOCK_SIZE;
}

static int read_blocks(struct cflru_disk *disk __always_unused, u64 block, void *data, u32 count)
{
	assert(block < BLOCKS && count <= BLOCKS - block);
	if (f.unreadable - block < count)
		return -EIO;
	memcpy(data, (u8 *)image + block * CFLRU_BLOCK_SIZE, (size_t)count * CFLRU_BLOCK_SIZE);
	return 0;
}

static int write_blocks(struct cflru_disk *disk __always_unused, u64 block, const void *data,
			u32 count, bool fua __always_unused)
{
	assert(block < BLOCKS && count <= BLOCKS - block && count <= CFLRU_RECORD_BLOCKS);
	memcpy(blocks_at(block, count), data, (size_t)count * CFLRU_BLOCK_SIZE);
	while (count--)
		f.writes[block++]++;
	return 0;
}

static int flush(struct cflru_disk *disk __always_unused)
{
	return 0;
}

/* Bit 0 of @kinds stands for ext4, then xfs, f2fs and btrfs. With bit 4, xfs is too large. */
static void make_head(u8 *head, u8 kinds)
{
	static const u8 xfs[] = { 'X', 'F', 'S', 'B', [6] = 16, [15] = HOME, [101] = 5, [121] = 9 };
	static const u8 f2fs[] = { 0x10, 0x20, 0xf5, 0xf2, [16] = 12, [20] = 9, [36] = HOME };
	static const u8 ext4[] = { [4] = HOME, [0x18] = 2, [0x38] = 0x53, 0xef };
	static const u8 btrfs[] = { [0x40] = '_', 'B', 'H', 'R', 'f', 'S', '_', 'M' };

	memset(head, 0, CFLRU_HEAD_SIZE);
	if (kinds & BIT(0))
		memcpy(head + 1024, ext4, sizeof(ext4));
	if (kinds & BIT(1))
		memcpy(head, xfs, sizeof(xfs));
	if (kinds & BIT(2)) {
		memcpy(head + 1024, f2fs, sizeof(f2fs));
		memcpy(head + 5120, f2fs, sizeof(f2fs));
	}
	if (kinds & BIT(3))
		memcpy(head + 65536, btrfs, sizeof(btrfs));
	head[8] = kinds & BIT(4);
}

static void seal(void)
{
	u8 *head = blocks_at(0, CFLRU_HEAD_BLOCKS);

	make_head(head, next());
	f.header.state = next() % 4;
	cflru_seal_keep(blocks_at(HOME + CFLRU_KEPT_BLOCK, 1), head, f.header.id);
	cflru_seal_apply(head, &f.header);
	cflru_header_encode(&f.header, blocks_at(HOME, 1));
	f.sealed = f.header.state == CFLRU_STATE_SEALED;
}

/* What does not fit into the record is lost. */
static void compress(const void *data, size_t size, ZSTD_EndDirective directive)
{
	ZSTD_outBuffer out = { record_data, sizeof(record_data),
			       CFLRU_RECORD_HEADER + f.record.length };
	ZSTD_inBuffer in = { data, size, 0 };

	ZSTD_compressStream2(zstd, &out, &in, directive);
	f.record.length = out.pos - CFLRU_RECORD_HEADER;
	f.lied |= out.pos == out.size;
}

static bool add_item(u64 block, u8 sectors, const u8 *data)
{
	__le64 word = cpu_to_le64(block | (u64)sectors << CFLRU_ITEM_SECTORS_SHIFT);

	f.lied |= f.items >= CFLRU_MAX_EXPANSION * cflru_half_blocks(&f.header);
	if (f.items == MAX_ITEMS)
		return false;
	f.items++;
	compress(&word, sizeof(word), ZSTD_e_continue);
	compress(data, (size_t)hweight32(sectors) * CFLRU_SECTOR_SIZE, ZSTD_e_continue);
	return true;
}

static void add_head(void)
{
	static u8 head[CFLRU_HEAD_SIZE];
	size_t block;

	make_head(head, next());
	for (block = 0; block < CFLRU_HEAD_BLOCKS; block++)
		add_item(block, U8_MAX, head + block * CFLRU_BLOCK_SIZE);
	f.has_head = true;
}

static void add_entries(bool many)
{
	u8 block = next(), sectors = next(), fill = next(), data[CFLRU_BLOCK_SIZE];
	u32 count = many ? fill * 32 : 1;

	if (!count)
		return;
	memset(data, fill, sizeof(data));
	while (count-- && add_item(block, sectors, data))
		;
	if (block < CFLRU_HEAD_BLOCKS || block >= HOME)
		f.lied = true;
	else if (sectors || f.written[block].commit != f.record.commit)
		f.written[block] = (struct entry){ sectors ? f.record.commit : 0, sectors, fill };
}

static void add_bytes(bool compressed)
{
	size_t size = next();

	size = min_t(size_t, size, f.input_end - f.input);
	size = min_t(size_t, size, CFLRU_RECORD_SIZE - CFLRU_RECORD_HEADER - f.record.length);
	if (compressed) {
		compress(f.input, size, ZSTD_e_continue);
	} else {
		memcpy(record_data + CFLRU_RECORD_HEADER + f.record.length, f.input, size);
		f.record.length += size;
	}
	f.input += size;
}

static void store_checksum(u8 *field, const u8 *data, size_t size)
{
	__le32 checksum = cpu_to_le32(cflru_crc32(data, size));

	memcpy(field, &checksum, sizeof(checksum));
}

static void end_record(bool last)
{
	struct cflru_record *record = &f.record;
	u32 i, blocks;

	/* The frame's first bytes are in the record that begins it. */
	if (last || (record->flags & CFLRU_RECORD_NEW_FRAME))
		compress(NULL, 0, ZSTD_e_flush);
	if (record->flags & CFLRU_RECORD_FIRST) {
		f.last_first = *record;
		f.last_position = f.position;
	}
	record->flags |= last ? CFLRU_RECORD_LAST : 0;
	cflru_record_encode(record, record_data);
	for (i = 0; i < CFLRU_RECORD_HEADER; i++)
		record_data[i] ^= f.flips[i];
	memset(f.flips, 0, sizeof(f.flips));
	store_checksum(record_data + 4, record_data + 8, CFLRU_RECORD_HEADER - 8 + record->length);

	blocks = cflru_record_blocks(record);
	if (f.position + blocks <= cflru_half_blocks(&f.header)) {
		memcpy(blocks_at(cflru_lap_start(&f.header, record->lap) + f.position, blocks),
		       record_data, (size_t)blocks * CFLRU_BLOCK_SIZE);
		f.position += blocks;
	} else {
		f.lied = true;
	}

	record->previous = cflru_crc32(record_data + 8, CFLRU_RECORD_HEADER - 8 + record->length);
	record->length = 0;
	record->flags = last ? CFLRU_RECORD_FIRST : 0;
	record->commit += last;
	record->attempt += last;
	if (last) {
		memcpy(f.committed, f.written, sizeof(f.committed));
		f.lied |= !f.has_head;
	}
}

static void begin_frame(void)
{
	ZSTD_CCtx_reset(zstd, ZSTD_reset_session_only);
	f.record.length = 0;
	f.record.flags |= CFLRU_RECORD_NEW_FRAME;
}

static void flip(u8 *data, u32 size)
{
	u32 offset = next() % size;

	data[offset] ^= next();
}

/* Not all of these are lies, but what they should give is not followed here. */
static bool take_odd_step(u8 step)
{
	u8 *data;

	switch (step) {
	case 'l':
		f.record.oldest = f.record.lap++;
		f.position = 0;
		begin_frame();
		break;
	case 'f':
		f.last_first.attempt = f.record.attempt;
		f.record = f.last_first;
		f.position = f.last_position;
		begin_frame();
		break;
	case 'n':
		begin_frame();
		break;
	case 'i':
	case 'z':
		add_bytes(step == 'i');
		break;
	case 'R':
		flip(f.flips, CFLRU_RECORD_HEADER);
		break;
	case 'H':
		data = blocks_at(HOME, 1);
		flip(data, 48);
		store_checksum(data + 12, data + 16, CFLRU_SECTOR_SIZE - 16);
		break;
	case 'M':
		data = blocks_at(0, CFLRU_HEAD_BLOCKS);
		data += (size_t)cflru_seal_sectors[next() % CFLRU_SEAL_PLACES] * CFLRU_SECTOR_SIZE;
		flip(data + CFLRU_SECTOR_SIZE - 32, 32);
		break;
	case 'x':
		flip(blocks_at(HOME + next(), 1), CFLRU_BLOCK_SIZE);
		break;
	case 'u':
		f.unreadable = HOME + next();
		break;
	default:
		return false;
	}
	return true;
}

static void take_step(u8 step)
{
	if (step == 's') {
		seal();
	} else if (step == 'h') {
		add_head();
	} else if (step == 'e' || step == 'm') {
		add_entries(step == 'm');
	} else if (step == 'r' || step == 'c' || step == 'C') {
		if (step == 'C')
			f.record.oldest = f.record.lap;
		end_record(step != 'r');
	} else if (step == 'o') {
		step = next();
		f.recovery.force = step & BIT(0);
		f.recovery.dry_run = step & BIT(1);
		f.recovery.max_memory = step & BIT(2) ? 4 * CFLRU_BLOCK_SIZE : 0;
	} else {
		f.lied |= take_odd_step(step);
	}
}

static void begin(const u8 *data, size_t size)
{
	u32 block;

	for (block = 0; block < BLOCKS; block++)
		if (f.used[block])
			memset(image[block], 0, CFLRU_BLOCK_SIZE);
	memset(&f, 0, sizeof(f));
	f.input = data;
	f.input_end = data + size;
	f.unreadable = BLOCKS;

	f.header.start = HOME;
	f.header.blocks = BLOCKS - HOME;
	f.header.window_log = CFLRU_MIN_WINDOW_LOG;
	cflru_header_encode(&f.header, blocks_at(HOME, 1));
	cflru_header_encode(&f.header, blocks_at(BLOCKS - 1, 1));
	f.header.id = 0x1d;

	if (!zstd) {
		zstd = ZSTD_createCCtx();
		ZSTD_CCtx_setParameter(zstd, ZSTD_c_compressionLevel, 1);
		ZSTD_CCtx_setParameter(zstd, ZSTD_c_windowLog, CFLRU_MIN_WINDOW_LOG);
	}
	f.record.id = f.header.id;
	f.record.commit = 1;
	f.record.flags = CFLRU_RECORD_FIRST;
	begin_frame();
	f.last_first = f.record;
}

static void check_replayed(void)
{
	size_t block, sector;

	for (block = CFLRU_HEAD_BLOCKS; block < HOME; block++) {
		const struct entry *entry = &f.committed[block];

		for (sector = 0; sector < CFLRU_SECTORS_PER_BLOCK; sector++)
			assert(image[block][sector * CFLRU_SECTOR_SIZE] ==
			       (entry->sectors & BIT(sector) ? entry->fill : 0));
	}
	assert(!cflru_seal_marks((u8 *)image, NULL));
}

/* Each input has a megabyte read, so the tests' usual number of runs would take minutes. */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	for (int i = 1; i < *argc && !getenv("FUZZ_RUNS"); i++)
		if (!strcmp((*argv)[i], "-runs=20000"))
			(*argv)[i][strlen("-runs=2000")] = '\0';
	return 0;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct cflru_disk disk = { read_blocks, write_blocks, flush };
	static struct found_journal found;
	struct cflru_error error = {};
	u64 block, start;
	int r;

	begin(data, size);
	while (f.input < f.input_end)
		take_step(next());
	start = journal_find(&disk, BLOCKS, &found, &error) ? 0 : found.header.start;

	error.text[0] = 0;
	r = journal_recover(&disk, BLOCKS, &f.recovery, &error);
	assert(r <= 0 && (error.text[0] || (!r && !f.recovery.damaged)));
	assert(r || !f.recovery.damaged || f.recovery.force);
	for (block = 0; block < BLOCKS; block++) {
		if (r || f.recovery.dry_run || block > start + CFLRU_KEPT_BLOCK)
			assert(!f.writes[block]);
		else if (block >= CFLRU_HEAD_BLOCKS && block < start)
			assert(f.writes[block] <= 1);
	}

	if (f.sealed && !f.lied && !f.recovery.max_memory) {
		assert(!r && !f.recovery.damaged);
		if (!f.recovery.dry_run)
			check_replayed();
	}
	return 0;
}
