/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: The journal
 *
 * All of the journal but the buffers, the locks and the I/O, which its owner
 * has: the cflru target, or a model in cflructl. Documentation/journal-design.md
 * gives the rules, and the reasons for them.
 *
 * The owner keeps the head in journal->head instead of in slots. For every
 * other block it must:
 *
 * - ask cflru_journal_admit() before a write, and then call cflru_journal_write();
 * - hold back the write-back of a slot while cflru_ledger_is_gated(), and commit;
 * - report each write-back's end to the ledger, and never drop a dirty slot;
 * - hold back what goes past the slots until ledger.owed, as it was on arrival,
 *   is durable, and set ledger.unflushed when that completes;
 * - answer a flush with cflru_journal_flush(), and a commit unless it is delayed.
 *
 * Starting, committing and unsealing are done one at a time, without the owner's
 * lock. The other functions need that lock, and never wait.
 */
#ifndef CFLRU_JOURNAL_H
#define CFLRU_JOURNAL_H

#include "bulk.h"
#include "ledger.h"
#include "log.h"

struct cflru_journal;

/* What a commit needs of the owner. All but lock() are called with the lock held. */
struct cflru_journal_ops {
	void (*lock)(struct cflru_journal *journal);
	void (*unlock)(struct cflru_journal *journal);

	/*
	 * Keeps the buffer of @slot as it is until release(), and returns it with its
	 * valid @sectors. If it is being changed, waits without the lock and returns NULL.
	 */
	const u8 *(*hold)(struct cflru_journal *journal, u32 slot, u8 *sectors);
	void (*release)(struct cflru_journal *journal, u32 slot, const u8 *data);

	/* Writes to @slot can go on. release() implies that they may. */
	void (*thaw)(struct cflru_journal *journal, u32 slot);

	/* Orders the write-back of a dirty slot, with its cluster if @cluster. */
	void (*send_home)(struct cflru_journal *journal, u32 slot, bool cluster);

	/* Waits without the lock until cflru_journal_has_arrived(). */
	void (*await_home)(struct cflru_journal *journal);
};

struct cflru_journal_counters {
	u64 commits; /* that wrote a record */
	u64 raw_bytes; /* given to the compressor */
	u64 compressed_bytes; /* got from it */
	u64 carried;
	u64 revokes;
};

struct cflru_journal {
	const struct cflru_journal_ops *ops;
	struct cflru_arena arena;
	u32 max_reserved; /* slots that may be gated at once */

	/* Under the owner's lock. */
	struct cflru_ledger ledger;
	struct cflru_bulk bulk;
	struct cflru_journal_counters counters;
	u8 *head;
	u32 head_written; /* a bit for each of its blocks that was written since the last cut */
	u32 head_dirty; /* the same since the device was last unsealed */

	/* For whoever commits. */
	struct cflru_sealer sealer;
	struct cflru_log log;
	u8 *cut_head; /* as it was at the last cut */
	bool head_in_lap; /* the newer half has all of it */
	bool seal_is_stale; /* the head has changed since the seal was checked against it */
	u32 to_carry; /* the entries that were in the older half when the newer began */
	u32 carry_bytes; /* what carrying a block has lately cost */
};

enum cflru_admission {
	CFLRU_ADMITTED,
	CFLRU_WHEN_THAWED,
	CFLRU_AFTER_COMMIT,
};

/* Returns 0 or -ENOMEM. cflru_journal_exit() also takes one that is zeroed, or has failed here. */
int cflru_journal_init(struct cflru_journal *journal, const struct cflru_journal_ops *ops,
		       struct cflru_disk *disk, const struct cflru_journal_header *header,
		       const struct cflru_slots *slots);
void cflru_journal_exit(struct cflru_journal *journal);

/*
 * Begins with a device that is unsealed and has everything durable at home, and
 * with no slot for a block of the head. Returns as cflru_sealer_load() does.
 */
int cflru_journal_start(struct cflru_journal *journal, u64 seed, struct cflru_error *error);

/* Or goes on from @old, which is idle; see cflru_ledger_inherit(). */
bool cflru_journal_inherit(struct cflru_journal *journal, const struct cflru_journal *old,
			   u64 seed);

/*
 * Makes durable all that was written before the call. If it fails, nothing is
 * lost and it can be tried again, unless it is -ESTALE: someone changed the device.
 */
int cflru_journal_commit(struct cflru_journal *journal);

/*
 * With writes shut out: after all slots have gone home, and a commit after that,
 * leaves the device unsealed. The journal stays ready, and a commit seals it again.
 */
int cflru_journal_unseal(struct cflru_journal *journal);

/* Whether the device is unsealed, the head is home, and no flush is owed. */
bool cflru_journal_is_idle(const struct cflru_journal *journal);

/* A flush has arrived, or a FUA write has been copied. If it is @delayed, it is owed a commit. */
void cflru_journal_flush(struct cflru_journal *journal, bool delayed);

enum cflru_admission __cflru_journal_admit(const struct cflru_journal *journal, u32 slot,
					   u64 block);

/* For a write to @block, in @slot or CFLRU_NONE, that arrived when ledger.owed was @gate. */
static inline enum cflru_admission cflru_journal_admit(struct cflru_journal *journal, u32 slot,
						       u64 block, u64 gate)
{
	if (slot != CFLRU_NONE && cflru_ledger_is_frozen(&journal->ledger, slot)) {
		cflru_ledger_take_next(&journal->ledger, slot);
		return CFLRU_WHEN_THAWED;
	}
	if (gate <= journal->ledger.durable)
		return CFLRU_ADMITTED;
	return __cflru_journal_admit(journal, slot, block);
}

/* Comes before the directory's reference, under the same hold of the lock as the admission. */
static inline void cflru_journal_write(struct cflru_journal *journal, u32 slot, u64 block, u64 gate)
{
	bool bulk = !cflru_slot_is_resident(journal->ledger.slots, slot) &&
		    cflru_bulk_advance(&journal->bulk, block);

	cflru_ledger_write(&journal->ledger, slot, gate, bulk);
}

/* The owner has changed @block in journal->head. */
static inline void cflru_journal_write_head(struct cflru_journal *journal, u32 block)
{
	journal->head_written |= BIT(block);
	journal->head_dirty |= BIT(block);
}

static inline bool cflru_journal_has_arrived(const struct cflru_journal *journal)
{
	return !journal->ledger.going.count || journal->ledger.going_failed;
}

#endif
