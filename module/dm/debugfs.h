/* SPDX-License-Identifier: GPL-2.0-only */
/* A directory for each device under /sys/kernel/debug/dm-cflru. */
#ifndef CFLRU_DEBUGFS_H
#define CFLRU_DEBUGFS_H

#include <linux/device-mapper.h>

/*
 * @show writes "key value" pairs, all separated by single spaces, as in a
 * status line. The file shows one pair on each line.
 */
struct cflru_debugfs_file {
	const char *name;
	void (*show)(struct dm_target *ti, char *result, unsigned int maxlen);
};

/* Part of a target's own structure, and private to debugfs.c. */
struct cflru_debugfs {
	struct dm_target *ti;
	const struct cflru_debugfs_file *files;
	struct list_head list;
	struct dentry *dir;
};

/* In the constructor. @files ends with a zeroed element. */
void cflru_debugfs_init(struct cflru_debugfs *node, struct dm_target *ti,
			const struct cflru_debugfs_file *files);

/* On resume. After a reload, the directory changes hands when the old table goes. */
void cflru_debugfs_publish(struct cflru_debugfs *node);

/* On a status request. Follows a rename, of which a target is not told. */
void cflru_debugfs_refresh(struct cflru_debugfs *node);

/* First in the destructor. Waits for readers, and lets no more in. */
void cflru_debugfs_remove(struct cflru_debugfs *node);

void cflru_debugfs_create_root(void);
void cflru_debugfs_remove_root(void);

#endif
