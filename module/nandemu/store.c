// SPDX-License-Identifier: GPL-2.0-only
/*
 * The memory behind the flash: a buffer for each 4 KiB that holds data. The model
 * carries the pointers from page to page, so neither collection nor overwriting
 * a block needs a new buffer.
 */
#include <linux/ktime.h>
#include <linux/mm.h>

#include "../dm/table.h"
#include "nandemu.h"

/* Fails before it would wake the OOM killer or take the reserves that reclaim needs. */
#define DATA_GFP (GFP_NOIO | __GFP_RETRY_MAYFAIL | __GFP_NOMEMALLOC | __GFP_NOWARN)

/*
 * The part of all memory that new data leaves to the model's tables. Overwrites
 * move on to fresh erase blocks, and should go on when no new data fits.
 */
#define TABLE_MARGIN 64

static DEFINE_MUTEX(stores_lock);
static LIST_HEAD(stores);

static void release_data(struct cflru_nand_host *host, void *data)
{
	container_of(host, struct nandemu_store, host)->data_blocks--;
	kfree(data);
}

static int create_store(struct dm_target *ti, const struct cflru_nand_config *config,
			struct nandemu_store **result, struct cflru_error *error)
{
	struct nandemu_store *store = kzalloc(sizeof(*store), GFP_KERNEL);
	int r;

	if (!store) {
		cflru_refuse(error, "Not enough memory");
		return -ENOMEM;
	}
	store->host.may_allocate = cflru_memory_available;
	store->host.release = release_data;
	r = cflru_nand_create(config, ((ti->len - 1) >> CFLRU_SECTOR_BITS) + 1, &store->host,
			      &store->nand, error);
	if (r) {
		kfree(store);
		return r;
	}
	mutex_init(&store->lock);
	INIT_LIST_HEAD(&store->list);
	store->reset_ns = ktime_get_ns();
	store->users = 1;
	store->md = dm_table_get_md(ti->table);
	store->begin = ti->begin;
	store->len = ti->len;
	*result = store;
	return 0;
}

static struct nandemu_store *share_store(struct dm_target *ti)
{
	struct nandemu_store *store, *found = NULL;

	mutex_lock(&stores_lock);
	list_for_each_entry(store, &stores, list) {
		if (store->md == dm_table_get_md(ti->table) && store->begin == ti->begin) {
			store->users++;
			found = store;
			break;
		}
	}
	mutex_unlock(&stores_lock);
	return found;
}

int nandemu_store_get(struct dm_target *ti, const struct cflru_nand_config *config,
		      struct nandemu_store **result, struct cflru_error *error)
{
	struct nandemu_store *store = share_store(ti);
	const char *conflict;

	if (!store)
		return create_store(ti, config, result, error);

	mutex_lock(&store->lock);
	conflict = cflru_nand_config_conflict(config, cflru_nand_config(store->nand));
	mutex_unlock(&store->lock);
	if (store->len != ti->len)
		conflict = "length";
	if (conflict) {
		nandemu_store_put(store);
		return cflru_refuse(error, "A reload keeps the flash, so its %s cannot change: %s",
				    conflict, "remove the device to start anew");
	}
	*result = store;
	return 0;
}

void nandemu_store_put(struct nandemu_store *store)
{
	bool last;

	mutex_lock(&stores_lock);
	last = !--store->users;
	if (last)
		list_del(&store->list);
	mutex_unlock(&stores_lock);
	if (!last)
		return;

	cflru_nand_destroy(store->nand);
	WARN_ON(store->data_blocks);
	mutex_destroy(&store->lock);
	kfree(store);
}

void nandemu_store_publish(struct nandemu_store *store)
{
	mutex_lock(&stores_lock);
	list_move(&store->list, &stores);
	mutex_unlock(&stores_lock);
}

static void *find_data(struct nandemu_store *store, u64 block)
{
	void **slot = cflru_nand_data(store->nand, block);

	lockdep_assert_held(&store->lock);
	return slot ? *slot : NULL;
}

bool nandemu_store_has_data(struct nandemu_store *store, u64 block)
{
	return find_data(store, block);
}

int nandemu_store_read(struct nandemu_store *store, u64 block, const void **data)
{
	*data = find_data(store, block);
	return cflru_nand_read(store->nand, block);
}

int nandemu_store_write(struct nandemu_store *store, u64 block, bool whole, void **data)
{
	void *buffer = NULL, **slot;
	int r;

	if (!find_data(store, block)) {
		if (cflru_memory_available((u64)(totalram_pages() / TABLE_MARGIN) << PAGE_SHIFT))
			buffer = kzalloc(CFLRU_BLOCK_SIZE, DATA_GFP);
		if (!buffer)
			return -ENOMEM;
	}
	if (whole)
		r = cflru_nand_write(store->nand, block);
	else
		r = cflru_nand_write_part(store->nand, block);
	if (r) {
		kfree(buffer);
		return r;
	}

	slot = cflru_nand_data(store->nand, block);
	if (buffer) {
		*slot = buffer;
		store->data_blocks++;
	}
	*data = *slot;
	return 0;
}
