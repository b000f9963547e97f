/* SPDX-License-Identifier: GPL-2.0-only */
/* What the journal's commands share with create and start. They print, and return exit codes. */
#ifndef CFLRU_JOURNAL_ACTIONS_H
#define CFLRU_JOURNAL_ACTIONS_H

#include "recover.h"
#include "tenant.h"

#define DEFAULT_JOURNAL_BLOCKS (32U << 20 >> CFLRU_BLOCK_SHIFT)

/* Reads a journal's size, such as "32M". Returns 0 or -EINVAL. */
int parse_journal_size(const char *key, const char *text, u32 *blocks, struct cflru_error *error);

/* Recovers with a progress bar. A volume without a journal needs nothing, which is a success. */
int volume_recover(struct volume *volume, struct recovery *recovery);

/* Says what that has done to @name. */
void report_recovery(const char *name, const struct recovery *recovery);

/*
 * Sets header->start for a journal of header->blocks at the volume's end, and checks all but
 * whether the file system ends before it. Writes nothing.
 */
int volume_plan_journal(struct volume *volume, struct cflru_journal_header *header,
			struct tenant *tenant);

/* Writes the journal so planned, in place of any other, unless the file system is in the way. */
int volume_format(struct volume *volume, const struct cflru_journal_header *header);

void report_format(const char *name, const struct cflru_journal_header *header);

/* Both, after shrinking ext4 if it is in the way and, with @cut, making its own journal anew. */
int volume_install_journal(struct volume *volume, const struct tenant *tenant,
			   const struct cflru_journal_header *header, bool cut);

static inline bool is_in_the_way(const struct tenant *tenant,
				 const struct cflru_journal_header *header)
{
	return tenant->bytes > header->start << CFLRU_BLOCK_SHIFT;
}

int refuse_for_room(const struct volume *volume, const struct tenant *tenant,
		    const struct cflru_journal_header *header);

#endif
