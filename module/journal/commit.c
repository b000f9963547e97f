// SPDX-License-Identifier: GPL-2.0-only
/* One commit, from its cut to its last record. The lock is held except where it says otherwise. */
#include "journal.h"
#include "room.h"

#define WHOLE_HEAD ((u32)BIT(CFLRU_HEAD_BLOCKS) - 1)

/* As many entries as zstd compresses in one go. Until it has, they count at their full size. */
#define BATCH_ENTRIES 31

/* Steps of a long walk between two breaks from the lock. */
#define STEPS_PER_LOCK 256

/* What becomes of a slot. Entries of one kind are measured together. */
enum fate {
	PLAIN,
	NOISE,
	CARRIED,
	HOME,
};

struct commit {
	struct cflru_journal *journal;
	struct cflru_plan plan;
	u32 head; /* its blocks that were written before the cut */
	u32 nr_revokes; /* that were there when the device's flush was decided */
	struct cflru_journal_counters counters;

	/* The entries since the compressor was last emptied. */
	enum fate batch_kind;
	u32 batch_entries;
	u64 batch_start; /* the log's compressed_bytes before them */
};

static void cut(struct commit *commit)
{
	struct cflru_journal *journal = commit->journal;
	u32 block;

	commit->plan = cflru_room_plan(journal);
	cflru_ledger_cut(&journal->ledger, commit->plan.next_lap, commit->plan.releasing);
	if (commit->plan.next_lap) {
		cflru_log_next_lap(&journal->log);
		journal->head_in_lap = false;
		journal->to_carry = journal->ledger.nr_older;
	}

	commit->head = journal->head_written;
	journal->head_written = 0;
	for (block = 0; commit->head >> block; block++)
		if (commit->head & BIT(block))
			memcpy(journal->cut_head + block * CFLRU_BLOCK_SIZE,
			       journal->head + block * CFLRU_BLOCK_SIZE, CFLRU_BLOCK_SIZE);

	journal->log.raw_bytes = 0;
	journal->log.compressed_bytes = 0;
}

static void take_a_break(struct cflru_journal *journal)
{
	journal->ops->unlock(journal);
	cond_resched();
	journal->ops->lock(journal);
}

/* Without the lock. Learns what the batch has cost. */
static int end_batch(struct commit *commit)
{
	struct cflru_journal *journal = commit->journal;
	int r = cflru_log_settle(&journal->log);
	u32 bytes = journal->log.compressed_bytes - commit->batch_start;
	u32 entries = commit->batch_entries;

	commit->batch_start = journal->log.compressed_bytes;
	commit->batch_entries = 0;
	if (r || !entries)
		return r;

	if (commit->batch_kind == CARRIED) {
		/* The mean over about one full batch. */
		journal->carry_bytes =
			(journal->carry_bytes * (BATCH_ENTRIES + 1 - entries) + bytes) /
			(BATCH_ENTRIES + 1);
	} else if (commit->batch_kind == NOISE) {
		journal->ops->lock(journal);
		cflru_bulk_learn(&journal->bulk, entries, bytes);
		journal->ops->unlock(journal);
	}
	return 0;
}

/* Without the lock. */
static int add_entry(struct commit *commit, enum fate kind, u64 block, u8 sectors, const u8 *data)
{
	int r = kind == commit->batch_kind ? 0 : end_batch(commit);

	commit->batch_kind = kind;
	r = r ?: cflru_log_add(&commit->journal->log, block, sectors, data);
	if (!r && ++commit->batch_entries == BATCH_ENTRIES)
		r = end_batch(commit);
	return r;
}

static enum fate judge(struct commit *commit, u32 slot, const u8 *data)
{
	struct cflru_journal *journal = commit->journal;
	const struct cflru_ledger *ledger = &journal->ledger;
	const struct cflru_note *note = &ledger->notes[slot];

	if (cflru_ledger_is_gated(ledger, slot))
		return cflru_is_noise(data) ? NOISE : PLAIN;

	/* The directory counts a slot as clean once its write-back is ordered. */
	if (!cflru_slot_is_dirty(ledger->slots, slot))
		return HOME;
	if (!(note->flags & CFLRU_NOTE_RESERVED) && !cflru_room_is_left(journal, &commit->plan))
		return HOME;
	if (note->flags & CFLRU_NOTE_STUCK)
		return PLAIN;
	if (note->flags & CFLRU_NOTE_BULK)
		return HOME;

	if (!note->written) {
		if (note->carried + journal->carry_bytes >= CFLRU_BLOCK_SIZE ||
		    !cflru_room_to_carry(journal, &commit->plan))
			return HOME;
		return cflru_is_noise(data) ? HOME : CARRIED;
	}
	if (!cflru_is_noise(data))
		return PLAIN;
	return cflru_bulk_shuns_noise(&journal->bulk) ? HOME : NOISE;
}

/* Takes @slot off the frozen or the older list, unless its buffer had to be waited for. */
static int deal_with(struct commit *commit, u32 slot)
{
	struct cflru_journal *journal = commit->journal;
	struct cflru_ledger *ledger = &journal->ledger;
	struct cflru_note *note = &ledger->notes[slot];
	u64 block = cflru_slot_block(ledger->slots, slot);
	const u8 *data;
	enum fate fate;
	u8 sectors;
	int r = 0;

	data = journal->ops->hold(journal, slot, &sectors);
	if (!data)
		return 0;

	fate = judge(commit, slot, data);
	if (fate == HOME) {
		cflru_ledger_await(ledger, slot);
		if (cflru_slot_is_dirty(ledger->slots, slot))
			journal->ops->send_home(journal, slot, !note->written);
	} else {
		cflru_ledger_enter(ledger, slot);
	}
	if (fate == CARRIED) {
		note->carried += journal->carry_bytes;
		commit->counters.carried++;
	}

	journal->ops->unlock(journal);
	if (fate != HOME)
		r = add_entry(commit, fate, block, sectors, data);
	cond_resched();
	journal->ops->lock(journal);

	journal->ops->release(journal, slot, data);
	return r;
}

static int deal_with_slots(struct commit *commit)
{
	struct cflru_journal *journal = commit->journal;
	struct cflru_ledger *ledger = &journal->ledger;
	int r = 0;

	while (!r && ledger->frozen.count)
		r = deal_with(commit, ledger->frozen.tail);

	/* Carrying alone is worth no record, unless the half has to be released. */
	if (journal->log.begun || commit->plan.releasing) {
		u32 keep = cflru_room_keep_older(journal, &commit->plan);

		while (!r && ledger->older.count > keep)
			r = deal_with(commit, ledger->older.tail);
	}

	if (!r && !cflru_journal_has_arrived(journal))
		journal->ops->await_home(journal);
	return r ?: ledger->going_failed ? -EIO : 0;
}

/* Without the lock. */
static int add_head_and_revokes(struct commit *commit)
{
	struct cflru_journal *journal = commit->journal;
	u32 i, head = journal->head_in_lap ? commit->head : WHOLE_HEAD;
	int r = commit->batch_kind == PLAIN ? 0 : end_batch(commit);
	u64 block;

	for (i = 0; i < CFLRU_HEAD_BLOCKS && !r; i++)
		if (head & BIT(i))
			r = cflru_log_add(&journal->log, i, U8_MAX,
					  journal->cut_head + i * CFLRU_BLOCK_SIZE);

	for (i = 0; i < commit->nr_revokes && !r; i++) {
		if (cflru_ledger_revoke(&journal->ledger, i, &block)) {
			r = cflru_log_add(&journal->log, block, 0, NULL);
			commit->counters.revokes++;
		}
	}
	return r;
}

static int make_durable(struct commit *commit)
{
	struct cflru_journal *journal = commit->journal;
	struct cflru_ledger *ledger = &journal->ledger;
	struct cflru_disk *disk = journal->sealer.disk;
	struct cflru_log *log = &journal->log;
	bool flush = ledger->unflushed, release = !ledger->nr_older;
	int r = 0;

	/* What reaches home from here on may miss the flush, and is left to the next commit. */
	ledger->unflushed = false;
	commit->nr_revokes = ledger->nr_revokes;
	journal->ops->unlock(journal);

	if (log->begun || log->torn || commit->head || commit->nr_revokes ||
	    commit->plan.releasing) {
		r = add_head_and_revokes(commit) ?: cflru_log_commit(log, flush, release);
		commit->counters.commits++;
	} else if (flush) {
		r = disk->flush(disk);
	}

	journal->ops->lock(journal);
	return r;
}

static void succeed(struct commit *commit)
{
	struct cflru_journal *journal = commit->journal;
	struct cflru_journal_counters *counters = &journal->counters;

	cflru_ledger_succeed(&journal->ledger, commit->nr_revokes);
	journal->head_in_lap |= commit->counters.commits;
	journal->seal_is_stale |= commit->head;

	counters->commits += commit->counters.commits;
	counters->carried += commit->counters.carried;
	counters->revokes += commit->counters.revokes;
	counters->raw_bytes += journal->log.raw_bytes;
	counters->compressed_bytes += journal->log.compressed_bytes;
}

static void fail(struct commit *commit)
{
	struct cflru_journal *journal = commit->journal;
	u32 slot;

	for (slot = 0; slot < journal->ledger.slots->count; slot++) {
		if (cflru_ledger_undo(&journal->ledger, slot))
			journal->ops->thaw(journal, slot);
		if (!((slot + 1) % STEPS_PER_LOCK))
			take_a_break(journal);
	}
	cflru_ledger_fail(&journal->ledger);
	cflru_log_abort(&journal->log);
	journal->head_written |= commit->head;
}

int cflru_journal_commit(struct cflru_journal *journal)
{
	struct commit commit = { .journal = journal };
	int r;

	journal->ops->lock(journal);
	cut(&commit);
	r = deal_with_slots(&commit) ?: make_durable(&commit);
	if (r)
		fail(&commit);
	else
		succeed(&commit);
	journal->ops->unlock(journal);

	if (!r && journal->seal_is_stale) {
		r = cflru_reseal(&journal->sealer, journal->cut_head);
		journal->seal_is_stale = r;
	}
	return r;
}
