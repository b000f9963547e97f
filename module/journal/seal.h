/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a sealed head looks like. A place is a sector in which a superblock or
 * a header can be. A set of places is a mask with bit N for place N.
 */
#ifndef CFLRU_JOURNAL_SEAL_H
#define CFLRU_JOURNAL_SEAL_H

#include "format.h"

#define CFLRU_SEAL_PLACES 7U

extern const u8 cflru_seal_sectors[CFLRU_SEAL_PLACES];

/* Turns a real @head into a sealed one, and returns the places that it has changed. */
u32 cflru_seal_apply(u8 *head, const struct cflru_journal_header *header);

/* Whether @place bears any journal's mark. If so, sets the id, start and blocks of @mark. */
bool cflru_seal_mark(const u8 *head, u32 place, struct cflru_journal_header *mark);

/* The places that bear the mark of @header's sealing, or for NULL any mark. */
u32 cflru_seal_marks(const u8 *head, const struct cflru_journal_header *header);

/* Whether @head has a whole seal with that mark, as it was put there, and no other superblock. */
bool cflru_seal_is_intact(const u8 *head, const struct cflru_journal_header *header);

/* Whether two sealed heads show the same file system, with the same name and size. */
bool cflru_seal_is_same(const u8 *a, const u8 *b, const struct cflru_journal_header *header);

/* Copies those @places from one head to another. */
void cflru_seal_copy(u8 *to, const u8 *from, u32 places);

/* The blocks of the head that hold @places, as a mask. */
u32 cflru_seal_blocks(u32 places);

/* Fills @block, the journal's CFLRU_KEPT_BLOCK, with the places of a real @head. */
void cflru_seal_keep(void *block, const u8 *head, u64 id);

/* Copies @places back from it. Returns false if it is damaged, or another sealing's. */
bool cflru_seal_restore(u8 *head, u32 places, const void *block, u64 id);

#endif
