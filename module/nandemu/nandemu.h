/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the nandemu target share. */
#ifndef CFLRU_NANDEMU_TARGET_H
#define CFLRU_NANDEMU_TARGET_H

#include <linux/hrtimer.h>
#include <linux/mutex.h>

#include "../dm/debugfs.h"
#include "../nand/nand.h"

#define DM_MSG_PREFIX "nandemu"

/* The flash and its contents, which a table hands on to the one that replaces it. */
struct nandemu_store {
	/* Guards the fields up to @list, and the model. A mutex, since collection is slow. */
	struct mutex lock;
	struct cflru_nand *nand;
	struct cflru_nand_host host;
	u64 data_blocks;
	u64 memory_errors;
	u64 reset_ns;

	/* Guarded by the lock of the list of all stores. */
	struct list_head list;
	unsigned int users;
	const struct mapped_device *md;
	sector_t begin;
	sector_t len;
};

struct nandemu {
	struct nandemu_store *store;
	struct cflru_nand_config config; /* guarded by store->lock */
	struct cflru_debugfs debugfs;
};

/* Per bio. */
struct nandemu_io {
	struct hrtimer timer;
};

/* store.c */

/* Shares the store that the device has in the same place, or else makes one. */
int nandemu_store_get(struct dm_target *ti, const struct cflru_nand_config *config,
		      struct nandemu_store **result, struct cflru_error *error);
void nandemu_store_put(struct nandemu_store *store);

/* From now on, a new table for the same place gets this store. */
void nandemu_store_publish(struct nandemu_store *store);

/* These three need store->lock. */

/* @data becomes NULL for a block that reads as zeroes. Returns 0 or -EIO. */
int nandemu_store_read(struct nandemu_store *store, u64 block, const void **data);

/* Programs @block anew, and sets @data to its contents for the caller to change. */
int nandemu_store_write(struct nandemu_store *store, u64 block, bool whole, void **data);
bool nandemu_store_has_data(struct nandemu_store *store, u64 block);

/* io.c */

int nandemu_map(struct dm_target *ti, struct bio *bio);

/* stats.c */

extern const struct cflru_debugfs_file nandemu_files[];

void nandemu_stats_show(struct dm_target *ti, char *result, unsigned int maxlen);
void nandemu_stats_reset(struct nandemu_store *store);

#endif
