/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Recovery, by the rules in Documentation/journal-format.md. It prints nothing.
 *
 * All that is to be written is read, checked and held in memory first. Then each block outside the
 * head is written once, in ascending order. The records are never changed, so recovery can be cut
 * off at any point and run again.
 *
 * Whatever a header or record says, with J for the journal's size (at most 1 GiB), recovery:
 * - reads the journal at most four times, and computes checksums over at most 70 J;
 * - expands at most 32 J of entries and 4 J of revokes, and with @force up to three times that;
 * - takes 2 MiB, zstd's window (at most 32 MiB), and 4.1 KiB for each block that has a live
 *   entry. Those blocks were all dirty in the cache, and @max_memory bounds them;
 * - writes only before the journal's start, and to its first two blocks.
 */
#ifndef CFLRU_JOURNAL_RECOVER_H
#define CFLRU_JOURNAL_RECOVER_H

#include "find.h"

enum recovery_stage {
	RECOVERY_READING,
	RECOVERY_WRITING,
};

/* A zeroed one asks for an ordinary recovery. */
struct recovery {
	bool force; /* go on after damage, with the commits that can still be read */
	bool dry_run; /* stop before the first write */
	u64 max_memory; /* in bytes, for entries; 0 for no limit but the format's */
	void (*progress)(struct recovery *recovery, enum recovery_stage stage, u64 done, u64 total);

	/* The results. */
	enum journal_condition condition; /* before recovery */
	u64 commits; /* that were replayed */
	u64 blocks; /* that they held, outside the head */
	bool damaged; /* with @force, @error then describes the first damage even on success */
};

/*
 * Recovers a @disk of @blocks blocks. Returns 0, also if its journal is clean. Otherwise fills in
 * @error, and returns the disk's error or one of these, with nothing written:
 *
 * -EBADMSG	damage, and @force was not given
 * -ESTALE	someone else has changed the device
 * -ENOTRECOVERABLE	damage that @force does not help with
 * -ENOMEM, and what journal_find() returns, such as -ENODATA for no journal
 */
int journal_recover(struct cflru_disk *disk, u64 blocks, struct recovery *recovery,
		    struct cflru_error *error);

#endif
