// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: Crash points
 *
 * dm-log-writes logs a FUA write or a mark at once. It holds other writes back,
 * and logs them just before the flush that makes them durable. So the log
 * tells what a disk with a volatile cache must hold at each moment, and what it
 * may hold besides.
 *
 * What it must hold changes only at a flush or a FUA write. The hardest moment
 * to lose power is just before one, when the most has been acknowledged: each
 * is a crash point. Before a flush there are more, at which a random subset of
 * the blocks that wait for it have arrived. With a journal there is also one at
 * which a random subset of a FUA write's sectors has.
 *
 * In mode delayed, the disk owes what was acknowledged up to one moment. That
 * moment is no older than the permitted loss, and no older than the start of any
 * write that has reached the disk.
 */
#include <endian.h>

#include "replay.h"

#define LOG_MAGIC 0x6a736677736872ULL
#define LOG_VERSION 1
#define LOG_END_MARK "dm-log-writes-end"

#define LOG_FLUSH 1
#define LOG_FUA 2
#define LOG_DISCARD 4
#define LOG_MARK 8

#define BLOCK_SECTORS (CFLRU_BLOCK_SIZE / SECTOR_SIZE)
#define SUBSETS_PER_FLUSH 2

/* These two are little-endian, and take a sector each. */
struct log_super {
	u64 magic;
	u64 version;
	u64 entries;
	u32 sector_size;
};

struct log_header {
	u64 sector;
	u64 count;
	u64 flags;
	u64 mark_length;
	char mark[];
};

struct entry {
	u64 sector;
	u64 count;
	u64 flags;
	const char *data; /* the text of a mark; NULL for a discard */
};

struct mark {
	u32 actor;
	u64 step;
	u64 ms;
};

struct replay {
	const struct load *load;
	const struct setup *setup;
	u64 seed;
	size_t bytes;
	char *disk; /* what is durable */
	char *spare_disk;
	bool *by_fua; /* for each sector, how it was last written */
	struct entry *entries;
	u64 now; /* the index of the entry at hand */
	u64 flushed; /* and of the last flush */
	struct mark *marks;
	u64 nr_marks; /* so far */
	u64 random;
	u64 points;
};

/* Returns where the next entry begins. */
static size_t parse_entry(struct entry *entry, const char *log, size_t at, size_t bytes)
{
	const struct log_header *header = (const void *)(log + at);

	if (at + SECTOR_SIZE > bytes)
		errx(EXIT_BROKEN, "the log is cut short");
	at += SECTOR_SIZE;
	entry->sector = le64toh(header->sector);
	entry->count = le64toh(header->count);
	entry->flags = le64toh(header->flags);
	if (entry->flags & LOG_DISCARD)
		return at;
	entry->data = entry->flags & LOG_MARK ? header->mark : log + at;
	return at + entry->count * SECTOR_SIZE;
}

/* Returns the number of entries. */
static u64 parse_log(struct replay *replay, const char *log, size_t bytes)
{
	const struct log_super *super = (const void *)log;
	u64 i, count = le64toh(super->entries);
	struct entry *entry = NULL;
	size_t at = SECTOR_SIZE;

	if (le64toh(super->magic) != LOG_MAGIC || le64toh(super->version) != LOG_VERSION ||
	    le32toh(super->sector_size) != SECTOR_SIZE || !count)
		errx(EXIT_BROKEN, "this is no dm-log-writes log with sectors of 512 bytes");

	replay->entries = allocate_pages(count * sizeof(*entry));
	replay->marks = allocate_pages(count * sizeof(*replay->marks));
	for (i = 0; i < count; i++) {
		entry = &replay->entries[i];
		at = parse_entry(entry, log, at, bytes);
		if (entry->count && entry->sector + entry->count > replay->bytes / SECTOR_SIZE)
			errx(EXIT_WRONG, "entry %llu writes where the load does not", i);
	}
	if (!(entry->flags & LOG_MARK) || strcmp(entry->data, LOG_END_MARK))
		errx(EXIT_BROKEN, "the log has no end; its device may have been too small");
	return count;
}

/*
 * Being held back, a write is logged after a FUA write that in fact followed
 * it. Only their stamps tell. (ext4 flushes before it overwrites with FUA.)
 */
static bool was_overtaken(const char *data, const char *held, u64 sector)
{
	u64 held_tag = stamp_read(held, sector);

	return held_tag != STAMP_DAMAGED && stamp_read(data, sector) < held_tag;
}

static void write_sector(struct replay *replay, char *disk, const struct entry *entry, u64 sector)
{
	static const u64 zeroes[SECTOR_SIZE / sizeof(u64)];
	char *held = disk + sector * SECTOR_SIZE;
	bool fua = entry->flags & LOG_FUA;
	const void *data = zeroes;

	if (entry->data)
		data = entry->data + (sector - entry->sector) * SECTOR_SIZE;
	if (!fua && replay->by_fua[sector] && was_overtaken(data, held, sector))
		return;
	memcpy(held, data, SECTOR_SIZE);
	if (disk == replay->disk)
		replay->by_fua[sector] = fua;
}

/* Each block of @entry reaches @disk with a chance of @percent. */
static void write_entry(struct replay *replay, char *disk, const struct entry *entry, u32 percent)
{
	bool arrives = false;
	u64 sector;

	for (sector = entry->sector; sector < entry->sector + entry->count; sector++) {
		if (sector == entry->sector || sector % BLOCK_SECTORS == 0)
			arrives = cflru_random_below(&replay->random, 100) < percent;
		if (arrives)
			write_sector(replay, disk, entry, sector);
	}
}

/* Returns whether any write was waiting for a flush. */
static bool write_waiting(struct replay *replay, char *disk, u32 percent)
{
	bool any = false;
	u64 i;

	for (i = replay->flushed; i < replay->now; i++) {
		const struct entry *entry = &replay->entries[i];

		if (entry->count && !(entry->flags & LOG_FUA)) {
			write_entry(replay, disk, entry, percent);
			any = true;
		}
	}
	return any;
}

/* How many of the marks the disk owes in mode delayed. */
static u64 marks_owed(const struct replay *replay, const struct wreck *wreck)
{
	u64 i, owed = 0, now = replay->marks[replay->nr_marks - 1].ms;
	u64 newest[LOAD_MAX_ACTORS] = {};

	for (i = 0; replay->load->newest && i < replay->load->actors; i++)
		newest[i] = replay->load->newest(wreck, i);

	for (i = 0; i < replay->nr_marks; i++) {
		const struct mark *mark = &replay->marks[i];

		if (mark->ms + replay->setup->max_loss_ms < now || mark->step < newest[mark->actor])
			owed = i + 1;
	}
	return owed;
}

static bool holds(const struct replay *replay, char *disk)
{
	struct wreck wreck = { .seed = replay->seed };
	u64 i, owed;

	if (!load_salvage(replay->load, replay->setup, disk, &wreck))
		return false;
	owed = replay->setup->max_loss_ms ? marks_owed(replay, &wreck) : replay->nr_marks;
	for (i = 0; i < owed; i++)
		wreck.acknowledged[replay->marks[i].actor] = replay->marks[i].step;
	return replay->load->check(&wreck);
}

static void crash(struct replay *replay, char *disk, u32 percent)
{
	if (!holds(replay, disk))
		errx(EXIT_WRONG, "power lost before entry %llu, with %u%% of unflushed blocks kept",
		     replay->now, percent);
	replay->points++;
}

static void crash_during_fua(struct replay *replay, const struct entry *entry)
{
	u64 sector;

	memcpy(replay->spare_disk, replay->disk, replay->bytes);
	for (sector = entry->sector; sector < entry->sector + entry->count; sector++)
		if (cflru_random_below(&replay->random, 2))
			write_sector(replay, replay->spare_disk, entry, sector);
	if (!holds(replay, replay->spare_disk))
		errx(EXIT_WRONG, "power lost during entry %llu", replay->now);
	replay->points++;
}

static void crash_before_flush(struct replay *replay)
{
	u32 i;

	crash(replay, replay->disk, 0);
	for (i = 0; i < SUBSETS_PER_FLUSH; i++) {
		u32 percent = 10 + cflru_random_below(&replay->random, 85);

		memcpy(replay->spare_disk, replay->disk, replay->bytes);
		if (!write_waiting(replay, replay->spare_disk, percent))
			break;
		crash(replay, replay->spare_disk, percent);
	}
}

static void take_mark(struct replay *replay, const char *text)
{
	struct mark *mark = &replay->marks[replay->nr_marks++];

	if (sscanf(text, REPLAY_MARK, &mark->actor, &mark->step, &mark->ms) != 3 ||
	    mark->actor >= replay->load->actors)
		errx(EXIT_BROKEN, "the mark '%.40s' is not of this load", text);
}

static void take_entry(struct replay *replay, const struct entry *entry)
{
	if (entry->flags & LOG_MARK) {
		take_mark(replay, entry->data);
	} else if (entry->flags & LOG_FLUSH) {
		/* Device-mapper sends a flush apart from any data. */
		if (replay->nr_marks)
			crash_before_flush(replay);
		write_waiting(replay, replay->disk, 100);
		replay->flushed = replay->now;
	} else if (entry->flags & LOG_FUA) {
		if (replay->nr_marks)
			crash(replay, replay->disk, 0);
		if (replay->nr_marks && replay->setup->journal)
			crash_during_fua(replay, entry);
		write_entry(replay, replay->disk, entry, 100);
	}
}

u64 replay_log(const struct load *load, const struct setup *setup, u64 seed, const char *log,
	       size_t bytes)
{
	size_t disk_bytes = load_disk_bytes(load, setup);
	struct replay replay = {
		.load = load,
		.setup = setup,
		.seed = seed,
		.bytes = disk_bytes,
		.disk = allocate_pages(disk_bytes),
		.spare_disk = allocate_pages(disk_bytes),
		.by_fua = allocate_pages(disk_bytes / SECTOR_SIZE * sizeof(bool)),
		.random = seed,
	};
	u64 end_mark = parse_log(&replay, log, bytes) - 1;

	for (; replay.now < end_mark; replay.now++)
		take_entry(&replay, &replay.entries[replay.now]);
	if (!replay.nr_marks)
		errx(EXIT_BROKEN, "the log records no step");
	crash_before_flush(&replay);
	return replay.points;
}
