// SPDX-License-Identifier: GPL-2.0-only
#include <search.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "replay.h"

#define WHOLE_HEAD ((u32)BIT(CFLRU_HEAD_BLOCKS) - 1)

int replay_init(struct replay *replay, const struct cflru_journal_header *header, u64 max_entries)
{
	memset(replay, 0, sizeof(*replay));
	replay->header = header;
	replay->max_entries = max_entries;
	replay->zstd = ZSTD_createDCtx();
	if (!replay->zstd)
		return -ENOMEM;
	ZSTD_DCtx_setParameter(replay->zstd, ZSTD_d_windowLogMax, (int)header->window_log);
	return 0;
}

void replay_clear(struct replay *replay)
{
	tdestroy(replay->tree, free);
	replay->tree = NULL;
	replay->entries = 0;
	replay->commits = 0;
}

void replay_exit(struct replay *replay)
{
	replay_clear(replay);
	ZSTD_freeDCtx(replay->zstd);
}

void replay_begin_lap(struct replay *replay)
{
	replay->head_blocks = 0;
	replay->lap_entries = 0;
	replay->lap_revokes = 0;
	replay->item_bytes = 0;
}

/* An entry begins with its block's number, so a number alone serves as a key. */
static int compare_blocks(const void *a, const void *b)
{
	u64 left = *(const u64 *)a, right = *(const u64 *)b;

	return (left > right) - (left < right);
}

static struct replay_entry *find_entry(struct replay *replay, u64 block)
{
	struct replay_entry **node = tfind(&block, &replay->tree, compare_blocks);

	return node ? *node : NULL;
}

static struct replay_entry *add_entry(struct replay *replay, u64 block)
{
	struct replay_entry *entry;

	entry = replay->entries < replay->max_entries ? malloc(sizeof(*entry)) : NULL;
	if (!entry)
		return NULL;
	entry->block = block;
	if (!tsearch(entry, &replay->tree, compare_blocks)) {
		free(entry);
		return NULL;
	}
	replay->entries++;
	return entry;
}

static int enter(struct replay *replay, u64 commit, u64 block, u8 sectors, const u8 *data)
{
	struct replay_entry *entry = find_entry(replay, block) ?: add_entry(replay, block);

	if (!entry)
		return -ENOMEM;
	entry->commit = commit;
	entry->sectors = sectors;
	for (size_t sector = 0; sector < CFLRU_SECTORS_PER_BLOCK; sector++) {
		if (!(sectors & BIT(sector)))
			continue;
		memcpy(entry->data + sector * CFLRU_SECTOR_SIZE, data, CFLRU_SECTOR_SIZE);
		data += CFLRU_SECTOR_SIZE;
	}
	return 0;
}

static void revoke_entry(struct replay *replay, u64 commit, u64 block)
{
	struct replay_entry *entry = find_entry(replay, block);

	if (!entry || entry->commit == commit)
		return;
	tdelete(entry, &replay->tree, compare_blocks);
	free(entry);
	replay->entries--;
}

static int damage(struct cflru_error *error, u64 commit, const char *what)
{
	cflru_refuse(error, "The journal is damaged: commit %llu %s", commit, what);
	return -EBADMSG;
}

static u64 item_word(const struct replay *replay)
{
	__le64 word;

	memcpy(&word, replay->item, sizeof(word));
	return le64_to_cpu(word);
}

/* As far as is known yet. */
static size_t item_size(const struct replay *replay)
{
	if (replay->item_bytes < sizeof(__le64))
		return sizeof(__le64);
	return sizeof(__le64) +
	       (size_t)hweight32(item_word(replay) >> CFLRU_ITEM_SECTORS_SHIFT) * CFLRU_SECTOR_SIZE;
}

static int take_item(struct replay *replay, u64 commit, struct cflru_error *error)
{
	u64 most = (u64)CFLRU_MAX_EXPANSION * cflru_half_blocks(replay->header);
	u64 block = item_word(replay) & (BIT_ULL(CFLRU_ITEM_SECTORS_SHIFT) - 1);
	u8 sectors = item_word(replay) >> CFLRU_ITEM_SECTORS_SHIFT;
	const u8 *data = replay->item + sizeof(__le64);

	replay->item_bytes = 0;
	replay->lap_entries += !!sectors;
	replay->lap_revokes += !sectors;
	if (replay->lap_entries > most || replay->lap_revokes > most * REPLAY_REVOKES_PER_ENTRY)
		return damage(error, commit, "expands to more than a half can hold");
	if (block >= replay->header->start)
		return damage(error, commit, "names a block beyond the file system");

	if (block < CFLRU_HEAD_BLOCKS) {
		if (sectors != U8_MAX)
			return damage(error, commit, "has less than a whole block of the head");
		memcpy(replay->head + block * CFLRU_BLOCK_SIZE, data, CFLRU_BLOCK_SIZE);
		replay->head_blocks |= BIT(block);
		return 0;
	}
	if (sectors)
		return enter(replay, commit, block, sectors, data);
	revoke_entry(replay, commit, block);
	return 0;
}

/* libzstd also reads its older formats, for which it does not limit the window. */
static bool begins_frame(const u8 *payload, u32 length)
{
	__le32 magic = cpu_to_le32(ZSTD_MAGICNUMBER);

	return length >= sizeof(magic) && !memcmp(payload, &magic, sizeof(magic));
}

static int expand(struct replay *replay, const struct cflru_record *record, const u8 *payload,
		  struct cflru_error *error)
{
	ZSTD_inBuffer in = { payload, record->length, 0 };
	int r = 0;

	if (replay->frame_is_empty && !begins_frame(payload, record->length))
		return damage(error, record->commit, "begins no zstd frame");
	replay->frame_is_empty = false;

	while (!r) {
		ZSTD_outBuffer out = { replay->item, item_size(replay), replay->item_bytes };
		size_t hint = ZSTD_decompressStream(replay->zstd, &out, &in);

		if (ZSTD_getErrorCode(hint) == ZSTD_error_memory_allocation)
			return -ENOMEM;
		if (ZSTD_isError(hint) || !hint)
			return damage(error, record->commit, "cannot be decompressed");
		replay->item_bytes = out.pos;
		if (out.pos == item_size(replay))
			r = take_item(replay, record->commit, error);
		else if (out.pos < out.size && in.pos == in.size)
			break;
	}
	return r;
}

int replay_record(struct replay *replay, const struct cflru_record *record, const u8 *payload,
		  struct cflru_error *error)
{
	int r;

	if (record->flags & CFLRU_RECORD_NEW_FRAME) {
		ZSTD_DCtx_reset(replay->zstd, ZSTD_reset_session_only);
		replay->frame_is_empty = true;
	}
	r = record->length ? expand(replay, record, payload, error) : 0;
	if (r || !(record->flags & CFLRU_RECORD_LAST))
		return r;

	if (replay->item_bytes)
		return damage(error, record->commit, "ends in the middle of an item");
	if (replay->head_blocks != WHOLE_HEAD)
		return damage(error, record->commit, "begins a lap without the whole head");
	replay->commits++;
	return 0;
}

struct walk {
	int (*visit)(struct replay_entry *entry, void *context);
	void *context;
	int result;
};

static void visit_node(const void *node, VISIT when, void *closure)
{
	struct walk *walk = closure;

	/* To twalk(), "postorder" is between the two children. */
	if (!walk->result && (when == postorder || when == leaf))
		walk->result = walk->visit(*(struct replay_entry *const *)node, walk->context);
}

int replay_each(struct replay *replay, int (*visit)(struct replay_entry *entry, void *context),
		void *context)
{
	struct walk walk = { visit, context, 0 };

	twalk_r(replay->tree, visit_node, &walk);
	return walk.result;
}
