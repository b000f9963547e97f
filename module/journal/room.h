/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: Room
 *
 * A commit must hold the gated blocks, the head and the revokes. The most that
 * those can take is the worst case, and is at most half of a half. At every cut
 * either the other half is free, or this one has room for the worst case. So a
 * commit that could leave less, while the other half is live, has to release it.
 */
#ifndef CFLRU_JOURNAL_ROOM_H
#define CFLRU_JOURNAL_ROOM_H

#include "journal.h"

/* What a commit may do, decided at its cut. */
struct cflru_plan {
	bool next_lap;
	bool releasing;
	u32 fill; /* of the half, before it */
	u32 limit; /* the fill that it must not pass, less what its head and revokes may take */
};

/* How many slots may be gated at once, in a journal with this @header. */
u32 cflru_room_for_gated(const struct cflru_journal_header *header);

struct cflru_plan cflru_room_plan(const struct cflru_journal *journal);

/* Whether one more entry fits, beside the frozen slots for which room is kept. */
bool cflru_room_is_left(const struct cflru_journal *journal, const struct cflru_plan *plan);

/* After the frozen slots: the commit carries until so many are left in the older half. */
u32 cflru_room_keep_older(const struct cflru_journal *journal, const struct cflru_plan *plan);

/* Whether carrying may take more room. If not, the older half's blocks go home. */
bool cflru_room_to_carry(const struct cflru_journal *journal, const struct cflru_plan *plan);

#endif
