// SPDX-License-Identifier: GPL-2.0-only
#include "journal.h"
#include "room.h"

/* Until carrying has been measured. */
#define FIRST_CARRY_BYTES (CFLRU_BLOCK_SIZE / 4)

int cflru_journal_init(struct cflru_journal *journal, const struct cflru_journal_ops *ops,
		       struct cflru_disk *disk, const struct cflru_journal_header *header,
		       const struct cflru_slots *slots)
{
	struct cflru_arena *arena = &journal->arena;

	memset(journal, 0, sizeof(*journal));
	journal->ops = ops;
	journal->max_reserved = cflru_room_for_gated(header);
	journal->carry_bytes = FIRST_CARRY_BYTES;
	journal->head = cflru_arena_alloc(arena, 1, CFLRU_HEAD_SIZE);
	journal->cut_head = cflru_arena_alloc(arena, 1, CFLRU_HEAD_SIZE);
	if (!journal->head || !journal->cut_head ||
	    cflru_ledger_init(&journal->ledger, arena, slots) ||
	    cflru_sealer_init(&journal->sealer, arena, disk, header))
		return -ENOMEM;
	return cflru_log_init(&journal->log, arena, &journal->sealer);
}

void cflru_journal_exit(struct cflru_journal *journal)
{
	cflru_log_exit(&journal->log);
	cflru_arena_free(&journal->arena);
}

int cflru_journal_start(struct cflru_journal *journal, u64 seed, struct cflru_error *error)
{
	int r = cflru_sealer_load(&journal->sealer, error);

	if (r)
		return r;
	journal->sealer.random = seed;
	memcpy(journal->head, journal->sealer.head, CFLRU_HEAD_SIZE);
	memcpy(journal->cut_head, journal->sealer.head, CFLRU_HEAD_SIZE);
	return 0;
}

bool cflru_journal_inherit(struct cflru_journal *journal, const struct cflru_journal *old, u64 seed)
{
	if (!cflru_same_journal(&journal->sealer.header, &old->sealer.header) ||
	    !cflru_ledger_inherit(&journal->ledger, &old->ledger))
		return false;

	cflru_sealer_inherit(&journal->sealer, &old->sealer);
	journal->sealer.random = seed;
	cflru_log_inherit(&journal->log, &old->log);
	memcpy(journal->head, old->head, CFLRU_HEAD_SIZE);
	memcpy(journal->cut_head, old->cut_head, CFLRU_HEAD_SIZE);
	journal->head_written = old->head_written;
	journal->head_dirty = old->head_dirty;
	journal->head_in_lap = old->head_in_lap;
	journal->seal_is_stale = old->seal_is_stale;
	return true;
}

static bool is_all_home(const struct cflru_journal *journal)
{
	const struct cflru_ledger *ledger = &journal->ledger;

	return !ledger->pending.count && !ledger->nr_entries && !ledger->nr_revokes &&
	       !ledger->unflushed && !journal->head_written && !journal->log.torn;
}

int cflru_journal_unseal(struct cflru_journal *journal)
{
	bool ready;
	int r;

	journal->ops->lock(journal);
	ready = is_all_home(journal);
	journal->ops->unlock(journal);
	if (!ready)
		return -EBUSY;

	/* Once the seal has begun to go, the next commit needs a new one, whatever the outcome. */
	r = cflru_unseal(&journal->sealer, journal->cut_head);
	if (journal->sealer.step != CFLRU_SEALED) {
		cflru_log_reset(&journal->log);
		journal->head_in_lap = false;
		journal->seal_is_stale = false;
	}
	if (r)
		return r;

	journal->ops->lock(journal);
	journal->head_dirty = 0;
	journal->ops->unlock(journal);
	return 0;
}

bool cflru_journal_is_idle(const struct cflru_journal *journal)
{
	return journal->sealer.step == CFLRU_UNSEALED && !journal->head_dirty &&
	       !cflru_ledger_owes(&journal->ledger);
}

void cflru_journal_flush(struct cflru_journal *journal, bool delayed)
{
	cflru_bulk_flush(&journal->bulk);
	if (delayed)
		journal->ledger.owed = journal->ledger.cuts + 1;
}

/* For a gated write. Bulk data waits for the gate to open, so that it can go straight home. */
enum cflru_admission __cflru_journal_admit(const struct cflru_journal *journal, u32 slot, u64 block)
{
	const struct cflru_ledger *ledger = &journal->ledger;

	if (slot != CFLRU_NONE && (ledger->notes[slot].flags & CFLRU_NOTE_RESERVED))
		return CFLRU_ADMITTED;
	if (ledger->pending_reserved + ledger->cut_reserved >= journal->max_reserved)
		return CFLRU_AFTER_COMMIT;
	if (slot == CFLRU_NONE && cflru_bulk_continues(&journal->bulk, block))
		return CFLRU_AFTER_COMMIT;
	return CFLRU_ADMITTED;
}
