// SPDX-License-Identifier: GPL-2.0-only
#include "ledger.h"

/*
 * A revoke cancels the entries of earlier commits. So that of a block which has
 * an entry in the commit under way is one for the next. If that commit fails and
 * the block had no other entry, there is nothing left to revoke.
 */
#define REVOKE_NEXT BIT_ULL(63)
#define REVOKE_UNLESS_FAILED BIT_ULL(62)
#define REVOKE_FLAGS (REVOKE_NEXT | REVOKE_UNLESS_FAILED)

/*
 * After a commit that succeeds, each slot accounts for at most one entry or
 * revoke. Until the next success, only the commit under way can add one more.
 */
static u32 max_revokes(const struct cflru_ledger *ledger)
{
	return 2 * ledger->slots->count;
}

int cflru_ledger_init(struct cflru_ledger *ledger, struct cflru_arena *arena,
		      const struct cflru_slots *slots)
{
	struct cflru_link *links = cflru_links_alloc(arena, slots->count);

	*ledger = (struct cflru_ledger){ .slots = slots };
	ledger->notes = cflru_arena_alloc(arena, slots->count, sizeof(*ledger->notes));
	ledger->revokes = cflru_arena_alloc(arena, max_revokes(ledger), sizeof(*ledger->revokes));
	cflru_list_init(&ledger->pending, links);
	cflru_list_init(&ledger->frozen, links);
	cflru_list_init(&ledger->going, links);
	cflru_list_init(&ledger->newer, links);
	cflru_list_init(&ledger->older, links);
	return links && ledger->notes && ledger->revokes ? 0 : -ENOMEM;
}

static bool is_in_older(const struct cflru_ledger *ledger, const struct cflru_note *note)
{
	return note->entry && note->entry < ledger->lap_cut;
}

static struct cflru_list *list_of(struct cflru_ledger *ledger, const struct cflru_note *note)
{
	if (note->flags & CFLRU_NOTE_GOING)
		return &ledger->going;
	if (note->written)
		return note->written > ledger->cuts ? &ledger->pending : &ledger->frozen;
	if (!note->entry)
		return NULL;
	return is_in_older(ledger, note) ? &ledger->older : &ledger->newer;
}

/* A note changes lists between these two calls. */
static void unlist(struct cflru_ledger *ledger, u32 slot)
{
	struct cflru_note *note = &ledger->notes[slot];
	struct cflru_list *list = list_of(ledger, note);

	if (!list)
		return;
	cflru_list_del(list, slot);
	if (note->flags & CFLRU_NOTE_RESERVED) {
		if (list == &ledger->pending)
			ledger->pending_reserved--;
		else
			ledger->frozen_reserved--;
	}
	ledger->nr_entries -= !!note->entry;
	ledger->nr_older -= is_in_older(ledger, note);
	note->flags &= ~(CFLRU_NOTE_RESERVED | CFLRU_NOTE_GOING);
}

static void enlist(struct cflru_ledger *ledger, u32 slot)
{
	const struct cflru_note *note = &ledger->notes[slot];

	cflru_list_add_head(list_of(ledger, note), slot);
	ledger->nr_entries += !!note->entry;
	ledger->nr_older += is_in_older(ledger, note);
}

void cflru_ledger_make_pending(struct cflru_ledger *ledger, u32 slot)
{
	struct cflru_note *note = &ledger->notes[slot];

	unlist(ledger, slot);
	note->written = ledger->cuts + 1;
	note->carried = 0;
	enlist(ledger, slot);
}

void cflru_ledger_take_next(struct cflru_ledger *ledger, u32 slot)
{
	struct cflru_list *list = list_of(ledger, &ledger->notes[slot]);

	cflru_list_del(list, slot);
	cflru_list_add_tail(list, slot);
}

static bool has_new_entry(const struct cflru_ledger *ledger, const struct cflru_note *note)
{
	return ledger->under_way && note->entry == ledger->cuts;
}

void cflru_ledger_went_home(struct cflru_ledger *ledger, u32 slot)
{
	struct cflru_note *note = &ledger->notes[slot];
	u64 revoke = cflru_slot_block(ledger->slots, slot);

	if (has_new_entry(ledger, note))
		revoke |= note->flags & CFLRU_NOTE_FIRST ? REVOKE_FLAGS : REVOKE_NEXT;
	if (note->entry)
		ledger->revokes[ledger->nr_revokes++] = revoke;
	unlist(ledger, slot);
	*note = (struct cflru_note){};
	ledger->unflushed = true;
}

bool cflru_ledger_home_failed(struct cflru_ledger *ledger, u32 slot)
{
	struct cflru_note *note = &ledger->notes[slot];
	bool unknown = !list_of(ledger, note);

	note->flags |= CFLRU_NOTE_STUCK;
	if (note->flags & CFLRU_NOTE_GOING)
		ledger->going_failed = true;
	if (unknown)
		cflru_ledger_make_pending(ledger, slot);
	return unknown;
}

/* @to is empty. */
static void move_list(struct cflru_list *to, struct cflru_list *from)
{
	*to = *from;
	cflru_list_init(from, from->links);
}

void cflru_ledger_cut(struct cflru_ledger *ledger, bool next_lap, bool releasing)
{
	ledger->cuts++;
	ledger->under_way = true;
	ledger->releasing = releasing;
	ledger->going_failed = false;

	move_list(&ledger->frozen, &ledger->pending);
	ledger->frozen_reserved = ledger->pending_reserved;
	ledger->cut_reserved = ledger->pending_reserved;
	ledger->pending_reserved = 0;

	if (next_lap) {
		move_list(&ledger->older, &ledger->newer);
		ledger->nr_older = ledger->nr_entries;
		ledger->lap_cut = ledger->cuts;
	}
}

void cflru_ledger_enter(struct cflru_ledger *ledger, u32 slot)
{
	struct cflru_note *note = &ledger->notes[slot];

	unlist(ledger, slot);
	note->flags = (note->flags & CFLRU_NOTE_STUCK) | (note->entry ? 0 : CFLRU_NOTE_FIRST);
	note->written = 0;
	note->entry = ledger->cuts;
	enlist(ledger, slot);
}

void cflru_ledger_await(struct cflru_ledger *ledger, u32 slot)
{
	unlist(ledger, slot);
	ledger->notes[slot].flags |= CFLRU_NOTE_GOING;
	enlist(ledger, slot);
}

bool cflru_ledger_revoke(const struct cflru_ledger *ledger, u32 index, u64 *block)
{
	*block = ledger->revokes[index];
	return !(*block & REVOKE_NEXT);
}

static void end_commit(struct cflru_ledger *ledger, u32 nr_written, u64 drop_flag)
{
	u32 i, kept = 0;

	for (i = 0; i < ledger->nr_revokes; i++) {
		u64 revoke = ledger->revokes[i];

		if ((i >= nr_written || (revoke & REVOKE_NEXT)) && !(revoke & drop_flag))
			ledger->revokes[kept++] = revoke & ~REVOKE_FLAGS;
	}
	ledger->nr_revokes = kept;
	ledger->cut_reserved = 0;
	ledger->under_way = false;
	ledger->releasing = false;
}

void cflru_ledger_succeed(struct cflru_ledger *ledger, u32 nr_revokes)
{
	ledger->durable = ledger->cuts;
	end_commit(ledger, nr_revokes, 0);
}

/*
 * A slot that had an entry before keeps the number of the failed cut. That puts
 * it in the newer half too early, but it is pending, and so the next commit deals
 * with it before that can say that the older half is free.
 */
bool cflru_ledger_undo(struct cflru_ledger *ledger, u32 slot)
{
	struct cflru_note *note = &ledger->notes[slot];
	bool frozen = cflru_ledger_is_frozen(ledger, slot);
	bool entered = has_new_entry(ledger, note);

	if (!frozen && !entered)
		return false;

	unlist(ledger, slot);
	if (entered && (note->flags & CFLRU_NOTE_FIRST))
		note->entry = 0;
	note->written = ledger->cuts + 1;
	enlist(ledger, slot);
	cflru_ledger_reserve(ledger, slot);
	return frozen;
}

void cflru_ledger_fail(struct cflru_ledger *ledger)
{
	ledger->unflushed = true;
	end_commit(ledger, 0, REVOKE_UNLESS_FAILED);
}

bool cflru_ledger_inherit(struct cflru_ledger *ledger, const struct cflru_ledger *old)
{
	if (old->nr_revokes + old->nr_entries > ledger->slots->count)
		return false;

	ledger->cuts = old->cuts;
	ledger->durable = old->durable;
	ledger->owed = old->owed;
	ledger->lap_cut = old->lap_cut;
	ledger->unflushed = true;
	ledger->nr_revokes = old->nr_revokes;
	memcpy(ledger->revokes, old->revokes, old->nr_revokes * sizeof(*old->revokes));
	return true;
}

void cflru_ledger_adopt(struct cflru_ledger *ledger, u32 slot, const struct cflru_note *note)
{
	ledger->notes[slot] = (struct cflru_note){
		.written = ledger->cuts + 1,
		.entry = note->entry,
		.gate = note->gate,
	};
	enlist(ledger, slot);
	cflru_ledger_reserve(ledger, slot);
}
