// SPDX-License-Identifier: GPL-2.0-only
#include "room.h"

#define FIXED_BYTES (CFLRU_HEAD_BLOCKS * CFLRU_ENTRY_BYTES + CFLRU_COMMIT_BYTES)

/* As many blocks as a small commit carries at most, since a flush waits for them. */
#define CARRY_STEP 256U

/* At most 2^29, so a few of them add up within 32 bits. */
static u32 half_bytes(const struct cflru_journal_header *header)
{
	return cflru_half_blocks(header) * CFLRU_BLOCK_SIZE;
}

/* Each revoke is for an entry in one of the two halves. */
static u32 most_revokes(const struct cflru_journal_header *header)
{
	return 2 * CFLRU_MAX_EXPANSION * cflru_half_blocks(header);
}

u32 cflru_room_for_gated(const struct cflru_journal_header *header)
{
	u32 half = half_bytes(header);
	u32 left = half / 2 - FIXED_BYTES - most_revokes(header) * CFLRU_REVOKE_BYTES;

	return min(half / 4, left) / CFLRU_ENTRY_BYTES;
}

static u32 worst_case(const struct cflru_journal *journal)
{
	u32 revokes = min(most_revokes(&journal->sealer.header), journal->ledger.slots->count);

	return journal->max_reserved * CFLRU_ENTRY_BYTES + revokes * CFLRU_REVOKE_BYTES +
	       FIXED_BYTES;
}

struct cflru_plan cflru_room_plan(const struct cflru_journal *journal)
{
	const struct cflru_ledger *ledger = &journal->ledger;
	u32 half = half_bytes(&journal->sealer.header);
	u32 fill = cflru_log_fill(&journal->log);
	u32 tail = FIXED_BYTES + (ledger->nr_revokes + ledger->nr_entries) * CFLRU_REVOKE_BYTES;
	u64 others = (u64)(ledger->pending.count - ledger->pending_reserved) * CFLRU_ENTRY_BYTES;
	u32 wish = tail + ledger->pending_reserved * CFLRU_ENTRY_BYTES +
		   min_t(u64, others, half / 8);
	struct cflru_plan plan = { .fill = fill, .limit = half - tail };

	if (!cflru_log_has_older_half(&journal->log)) {
		/* After a failure it moves on too, in case a bad block was the cause. */
		if (fill + wish <= half && !journal->log.torn)
			return plan;
		plan.next_lap = true;
		plan.fill = 0;
	}

	plan.releasing = plan.fill + wish + worst_case(journal) > half;
	if (!plan.releasing)
		plan.limit -= worst_case(journal);
	return plan;
}

bool cflru_room_is_left(const struct cflru_journal *journal, const struct cflru_plan *plan)
{
	u64 entries = journal->ledger.frozen_reserved + 1;

	return cflru_log_fill(&journal->log) + entries * CFLRU_ENTRY_BYTES <= plan->limit;
}

/* From a quarter of the half to its middle, the share of the older half's entries falls to 0. */
static u32 keep_older(const struct cflru_journal *journal, u32 fill, u32 half)
{
	if (fill <= half / 4)
		return U32_MAX;
	if (fill >= half / 2)
		return 0;
	return div_u64((u64)journal->to_carry * (half / 2 - fill), half / 4);
}

/*
 * Carrying fills the half, which calls for more carrying, so the steps would grow. A
 * commit takes one step, and as great a share of the rest as it has used of the room.
 */
u32 cflru_room_keep_older(const struct cflru_journal *journal, const struct cflru_plan *plan)
{
	u32 fill = max_t(u32, cflru_log_fill(&journal->log) - journal->log.loose_bytes, plan->fill);
	u32 count = journal->ledger.older.count;
	u64 most;

	if (plan->releasing || !count)
		return 0;
	most = CARRY_STEP + div_u64((u64)count * (fill - plan->fill), plan->limit - plan->fill + 1);
	return max_t(u32, keep_older(journal, fill, half_bytes(&journal->sealer.header)),
		     count - min_t(u64, count, most));
}

/* At the limit one commit would have to release all that is left, so a backlog stops short. */
bool cflru_room_to_carry(const struct cflru_journal *journal, const struct cflru_plan *plan)
{
	u32 margin = half_bytes(&journal->sealer.header) / 32;

	return plan->releasing || journal->ledger.older.count <= CARRY_STEP ||
	       cflru_log_fill(&journal->log) + margin <= plan->limit;
}
