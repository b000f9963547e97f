/* SPDX-License-Identifier: GPL-2.0-only */
/* What a volume holds, and whether a seal can protect it. */
#ifndef CFLRU_JOURNAL_TENANT_H
#define CFLRU_JOURNAL_TENANT_H

#include "volume.h"

struct tenant {
	char type[32]; /* as libblkid names it; empty if nothing is recognised */
	char uuid[40]; /* or empty */
	bool is_ext; /* ext2, ext3 or ext4 */
	u64 bytes; /* of a file system that can be sealed; otherwise 0 */
	u64 log_bytes; /* of its own journal, which it rewrites in a circle; 0 for none */
	u64 last_mount; /* of ext, in seconds since 1970 */
};

/* @head is the volume's. Returns 0, or -EINVAL if what it holds can have no journal. */
int tenant_examine(const struct volume *volume, const u8 *head, struct tenant *tenant,
		   struct cflru_error *error);

#endif
