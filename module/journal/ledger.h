/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: The ledger
 *
 * What the journal knows of each slot, all of it under the owner's lock. Time is
 * counted in cuts: each try at a commit begins with one. A slot that is not home
 * is on one of five lists:
 *
 *	pending	written since the last cut
 *	frozen	written before it, and not yet dealt with by the commit under way
 *	going	on its way home, with that commit waiting for it
 *	newer	unchanged since its entry, which is in the newer half
 *	older	the same, in the older half
 *
 * A slot that reaches home leaves them, and a revoke behind if it had an entry.
 */
#ifndef CFLRU_JOURNAL_LEDGER_H
#define CFLRU_JOURNAL_LEDGER_H

#include "../lib/arena.h"
#include "../policy/slots.h"

enum {
	CFLRU_NOTE_RESERVED = BIT(0), /* has room kept for it, since it was gated when written */
	CFLRU_NOTE_FIRST = BIT(1), /* had no entry before its newest one */
	CFLRU_NOTE_BULK = BIT(2),
	CFLRU_NOTE_GOING = BIT(3),
	CFLRU_NOTE_STUCK = BIT(4), /* has failed to go home, so it is recorded if there is room */
};

/* The three numbers are those of cuts, or 0 for none. */
struct cflru_note {
	u64 written; /* the cut that takes its last write */
	u64 entry; /* the one that made its newest entry */
	u64 gate; /* the one that must be durable before it goes home */
	u16 carried; /* the bytes that carrying it has cost since it was written */
	u8 flags;
} __packed;

struct cflru_ledger {
	const struct cflru_slots *slots;
	struct cflru_note *notes;
	struct cflru_list pending, frozen, going, newer, older;

	u64 cuts;
	u64 durable; /* the last cut whose commit succeeded */
	u64 owed; /* the cut that makes good the last flush that was acknowledged early */
	u64 lap_cut; /* the first in the newer half */
	bool under_way;
	bool releasing; /* the commit under way has frozen the older list too */
	bool going_failed;
	bool unflushed; /* something has gone home since a commit last flushed the device */

	u32 nr_entries; /* slots that have one */
	u32 nr_older; /* of those, with their newest in the older half, on whatever list */
	u32 pending_reserved;
	u32 frozen_reserved;
	u32 cut_reserved; /* as many as were frozen by the cut, in case its commit fails */

	u64 *revokes;
	u32 nr_revokes;
};

/* Returns 0 or -ENOMEM. */
int cflru_ledger_init(struct cflru_ledger *ledger, struct cflru_arena *arena,
		      const struct cflru_slots *slots);

/* Moves @slot to the pending list. */
void cflru_ledger_make_pending(struct cflru_ledger *ledger, u32 slot);

/* Puts a frozen @slot first in its list's order, so that it thaws soon. */
void cflru_ledger_take_next(struct cflru_ledger *ledger, u32 slot);

void cflru_ledger_went_home(struct cflru_ledger *ledger, u32 slot);

/*
 * Returns whether that has made @slot pending: it was a clean block, written to
 * fill a hole in a cluster, and its home can no longer be trusted.
 */
bool cflru_ledger_home_failed(struct cflru_ledger *ledger, u32 slot);

/* The steps of a commit. @next_lap says that it is the first in the other half. */
void cflru_ledger_cut(struct cflru_ledger *ledger, bool next_lap, bool releasing);
void cflru_ledger_enter(struct cflru_ledger *ledger, u32 slot);
void cflru_ledger_await(struct cflru_ledger *ledger, u32 slot);

/*
 * Whether revoke @index belongs in the commit under way, and if so for which @block.
 * Revokes are only added meanwhile, so this needs no lock for one that was there.
 */
bool cflru_ledger_revoke(const struct cflru_ledger *ledger, u32 index, u64 *block);

/* The commit is durable, with those of the first @nr_revokes that belonged in it. */
void cflru_ledger_succeed(struct cflru_ledger *ledger, u32 nr_revokes);

/* Or it has failed: undo every slot, then end it. Undoing returns whether the slot has thawed. */
bool cflru_ledger_undo(struct cflru_ledger *ledger, u32 slot);
void cflru_ledger_fail(struct cflru_ledger *ledger);

/*
 * For a new, unused ledger: go on from @old, then adopt each of its slots under
 * its new number. Returns false if there is no room for that.
 */
bool cflru_ledger_inherit(struct cflru_ledger *ledger, const struct cflru_ledger *old);
void cflru_ledger_adopt(struct cflru_ledger *ledger, u32 slot, const struct cflru_note *note);

/* Whether @slot must not be written to, because of the commit under way. */
static inline bool cflru_ledger_is_frozen(const struct cflru_ledger *ledger, u32 slot)
{
	const struct cflru_note *note = &ledger->notes[slot];

	if (likely(!ledger->under_way))
		return false;
	if (note->written)
		return note->written <= ledger->cuts;
	return (note->flags & CFLRU_NOTE_GOING) ||
	       (ledger->releasing && note->entry && note->entry < ledger->lap_cut);
}

/* Whether @slot must not go home yet. */
static inline bool cflru_ledger_is_gated(const struct cflru_ledger *ledger, u32 slot)
{
	return ledger->notes[slot].gate > ledger->durable;
}

/* The same for anything that arrives now. */
static inline bool cflru_ledger_owes(const struct cflru_ledger *ledger)
{
	return ledger->owed > ledger->durable;
}

static inline void cflru_ledger_reserve(struct cflru_ledger *ledger, u32 slot)
{
	struct cflru_note *note = &ledger->notes[slot];

	if (cflru_ledger_is_gated(ledger, slot) && !(note->flags & CFLRU_NOTE_RESERVED)) {
		note->flags |= CFLRU_NOTE_RESERVED;
		ledger->pending_reserved++;
	}
}

/* @slot, which is not frozen, is written by a request that arrived when @gate was owed. */
static inline void cflru_ledger_write(struct cflru_ledger *ledger, u32 slot, u64 gate, bool bulk)
{
	struct cflru_note *note = &ledger->notes[slot];

	if (!note->written)
		cflru_ledger_make_pending(ledger, slot);
	note->flags = bulk ? note->flags | CFLRU_NOTE_BULK : note->flags & ~CFLRU_NOTE_BULK;
	if (gate > note->gate) {
		note->gate = gate;
		cflru_ledger_reserve(ledger, slot);
	}
}

#endif
