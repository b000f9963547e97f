/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Putting the seal on a device and taking it off, in steps that each leave the
 * device recoverable. A call that has failed can be made again.
 */
#ifndef CFLRU_JOURNAL_SEALER_H
#define CFLRU_JOURNAL_SEALER_H

#include "../lib/arena.h"
#include "disk.h"
#include "format.h"

enum cflru_seal_step {
	CFLRU_UNSEALED,
	CFLRU_SEALING,
	CFLRU_SEALED,
	CFLRU_UNSEALING,
};

struct cflru_sealer {
	struct cflru_disk *disk;
	struct cflru_journal_header header;
	enum cflru_seal_step step;
	u64 random; /* the source of ids, which the owner seeds */
	u8 *head; /* as it is on the device, but for the unwritten blocks */
	u32 unwritten; /* a bit for each block of the head that the device may not have yet */
	u8 *kept; /* one block */
	u8 *scratch; /* as large as the head */
};

/* Returns 0 or -ENOMEM. */
int cflru_sealer_init(struct cflru_sealer *sealer, struct cflru_arena *arena,
		      struct cflru_disk *disk, const struct cflru_journal_header *header);

/* Goes on from where @old, a sealer of the same journal, stands. */
void cflru_sealer_inherit(struct cflru_sealer *sealer, const struct cflru_sealer *old);

/*
 * Reads the header and the head of an unsealed device anew, and writes nothing.
 * Returns 0; -EUCLEAN if it needs recovery; -EINVAL if the journal is not the
 * one expected or a file system reaches into it; or -EIO if it cannot be read.
 */
int cflru_sealer_load(struct cflru_sealer *sealer, struct cflru_error *error);

/* Does nothing to a sealed device. Returns -ESTALE if someone else has changed the device. */
int cflru_seal(struct cflru_sealer *sealer);

/* Makes the seal show the file system that the committed head, @real, belongs to. */
int cflru_reseal(struct cflru_sealer *sealer, const u8 *real);

/* Writes @real home, as the last of all blocks. Does nothing to an unsealed device. */
int cflru_unseal(struct cflru_sealer *sealer, const u8 *real);

#endif
