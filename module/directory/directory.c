// SPDX-License-Identifier: GPL-2.0-only
#include "cluster.h"

/*
 * A walk over fewer blocks than this, or than the capacity, looks each one up.
 * Its order then does not depend on slot numbers.
 */
#define WALK_BY_BLOCK 65536U

int cflru_dir_init(struct cflru_dir *dir, const struct cflru_params *params, u32 reserve,
		   void (*write_back)(struct cflru_dir *dir, u32 slot))
{
	u32 nr_slots = params->capacity + reserve;
	struct cflru_link *links;
	u32 slot;

	*dir = (struct cflru_dir){ .slots.count = nr_slots, .write_back = write_back };
	dir->slots.flags = cflru_arena_alloc(&dir->arena, nr_slots, sizeof(*dir->slots.flags));
	links = cflru_links_alloc(&dir->arena, nr_slots);
	if (!dir->slots.flags || !links ||
	    cflru_index_init(&dir->slots.index, &dir->arena, nr_slots))
		goto bad;

	cflru_list_init(&dir->slots.dirty, links);
	cflru_list_init(&dir->free, links);
	for (slot = 0; slot < nr_slots; slot++)
		cflru_list_add_head(&dir->free, slot);

	dir->policy = cflru_policy_create(&dir->slots, params);
	if (!dir->policy)
		goto bad;
	return 0;

bad:
	cflru_dir_exit(dir);
	return -ENOMEM;
}

void cflru_dir_exit(struct cflru_dir *dir)
{
	cflru_policy_destroy(dir->policy);
	dir->policy = NULL;
	cflru_arena_free(&dir->arena);
}

u32 cflru_dir_claim(struct cflru_dir *dir, u64 block)
{
	u32 slot;

	if (!dir->free.count)
		return CFLRU_NONE;

	slot = cflru_list_pop_tail(&dir->free);
	dir->slots.flags[slot] = CFLRU_SLOT_USED;
	cflru_index_add(&dir->slots.index, slot, block);
	return slot;
}

void cflru_dir_release(struct cflru_dir *dir, u32 slot)
{
	cflru_index_del(&dir->slots.index, slot);
	dir->slots.flags[slot] = 0;
	cflru_list_add_tail(&dir->free, slot);
}

static void set_resident(struct cflru_dir *dir, u32 slot)
{
	dir->slots.flags[slot] |= CFLRU_SLOT_RESIDENT;
	dir->resident++;
}

static void clear_resident(struct cflru_dir *dir, u32 slot)
{
	dir->slots.flags[slot] &= ~CFLRU_SLOT_RESIDENT;
	dir->resident--;
}

static void set_dirty(struct cflru_dir *dir, u32 slot)
{
	if (cflru_dir_is_dirty(dir, slot))
		return;
	dir->slots.flags[slot] |= CFLRU_SLOT_DIRTY;
	cflru_list_add_head(&dir->slots.dirty, slot);
}

static void report_dirty_change(struct cflru_dir *dir, u32 slot)
{
	struct cflru_policy *policy = dir->policy;

	if (cflru_dir_is_resident(dir, slot) && policy->type->dirty_changed)
		policy->type->dirty_changed(policy, slot);
}

static void clear_dirty(struct cflru_dir *dir, u32 slot)
{
	if (!cflru_dir_is_dirty(dir, slot))
		return;
	dir->slots.flags[slot] &= ~CFLRU_SLOT_DIRTY;
	cflru_list_del(&dir->slots.dirty, slot);
	report_dirty_change(dir, slot);
}

static u32 evict(struct cflru_dir *dir)
{
	u32 victim = dir->policy->type->evict(dir->policy);

	clear_resident(dir, victim);
	if (cflru_dir_is_dirty(dir, victim)) {
		dir->counters.dirty_evictions++;
		cflru_write_cluster(dir, victim);
	} else {
		dir->counters.clean_evictions++;
	}
	return victim;
}

static u32 miss(struct cflru_dir *dir, u32 slot, bool write)
{
	struct cflru_policy *policy = dir->policy;
	const struct cflru_policy_type *type = policy->type;
	bool admit = !type->miss || type->miss(policy, cflru_dir_block(dir, slot), write);
	u32 victim = CFLRU_NONE;

	/* Room is made first, so that the new block does not leave with the victim's cluster. */
	if (admit && dir->resident == policy->params.capacity)
		victim = evict(dir);
	if (write)
		set_dirty(dir, slot);

	if (!admit) {
		dir->counters.bypasses++;
		if (write)
			cflru_write_cluster(dir, slot);
		return slot;
	}

	set_resident(dir, slot);
	type->insert(policy, slot, write);
	return victim;
}

static void count_misses(struct cflru_dir *dir, u32 count, bool write)
{
	if (write)
		dir->counters.write_misses += count;
	else
		dir->counters.read_misses += count;
}

/* A stream is in order as it is, so its blocks take no cluster along. */
static u32 miss_in_stream(struct cflru_dir *dir, u32 slot, bool write)
{
	dir->counters.bypasses++;
	if (write)
		cflru_dir_write_slot(dir, slot);
	return slot;
}

u32 cflru_dir_reference(struct cflru_dir *dir, u32 slot, bool write)
{
	u32 cutoff = dir->sequential_cutoff;
	bool streams = unlikely(cutoff) &&
		       cflru_stream_advance(&dir->streams, cflru_dir_block(dir, slot), write) >=
			       cutoff;

	if (!cflru_dir_is_resident(dir, slot)) {
		count_misses(dir, 1, write);
		return streams ? miss_in_stream(dir, slot, write) : miss(dir, slot, write);
	}

	if (write) {
		dir->counters.write_hits++;
		set_dirty(dir, slot);
	} else {
		dir->counters.read_hits++;
	}
	dir->policy->type->hit(dir->policy, slot, write);
	return CFLRU_NONE;
}

bool cflru_dir_pass_stream(struct cflru_dir *dir, u64 block, u32 count, bool write)
{
	u32 cutoff = dir->sequential_cutoff;
	u32 i;

	if (!cutoff || cflru_stream_length(&dir->streams, block, write) < cutoff)
		return false;
	for (i = 0; i < count; i++)
		if (cflru_dir_find(dir, block + i) != CFLRU_NONE)
			return false;

	for (i = 0; i < count; i++)
		cflru_stream_advance(&dir->streams, block + i, write);
	count_misses(dir, count, write);
	dir->counters.bypasses += count;
	return true;
}

void cflru_dir_write_slot(struct cflru_dir *dir, u32 slot)
{
	clear_dirty(dir, slot);
	dir->write_back(dir, slot);
}

void cflru_dir_redirty(struct cflru_dir *dir, u32 slot)
{
	if (cflru_dir_is_dirty(dir, slot))
		return;
	set_dirty(dir, slot);
	report_dirty_change(dir, slot);
}

void cflru_dir_forget(struct cflru_dir *dir, u32 slot)
{
	if (cflru_dir_is_resident(dir, slot)) {
		dir->policy->type->remove(dir->policy, slot);
		clear_resident(dir, slot);
	}
	clear_dirty(dir, slot);
}

u32 cflru_dir_collect_dirty(const struct cflru_dir *dir, u64 *blocks, u32 limit,
			    bool (*due)(const struct cflru_dir *dir, u32 slot))
{
	u32 slot, count = 0;

	cflru_list_for_each(slot, &dir->slots.dirty) {
		if (count == limit || (due && !due(dir, slot)))
			break;
		blocks[count++] = cflru_dir_block(dir, slot);
	}
	return count;
}

static int compare_blocks(const void *left, const void *right)
{
	u64 a = *(const u64 *)left, b = *(const u64 *)right;

	return (a > b) - (a < b);
}

void cflru_sort_blocks(u64 *blocks, u32 count)
{
	u32 in_order = 1;

	/* Sequential writes are sorted as they come, and heapsort would not notice. */
	while (in_order < count && blocks[in_order - 1] < blocks[in_order])
		in_order++;
	if (in_order < count)
		sort(blocks, count, sizeof(*blocks), compare_blocks, NULL);
}

void cflru_dir_flush_block(struct cflru_dir *dir, u64 block)
{
	u32 slot = cflru_dir_find(dir, block);

	if (slot != CFLRU_NONE && cflru_dir_is_dirty(dir, slot))
		cflru_write_cluster(dir, slot);
}

bool cflru_dir_walk_step(const struct cflru_dir *dir, struct cflru_dir_walk *walk, u32 *slot)
{
	u64 span = walk->last - walk->first;
	u64 step = walk->steps++;
	u64 block;

	if (span < max(dir->policy->params.capacity, WALK_BY_BLOCK)) {
		if (step > span)
			return false;
		*slot = cflru_dir_find(dir, walk->first + step);
		return true;
	}

	if (step >= dir->slots.count)
		return false;
	block = cflru_dir_block(dir, step);
	*slot = dir->slots.flags[step] && block - walk->first <= span ? step : CFLRU_NONE;
	return true;
}

void cflru_dir_migrate(const struct cflru_dir *dir, struct cflru_policy *policy)
{
	u32 left;

	for (left = dir->resident; left; left--) {
		u32 slot = dir->policy->type->evict(dir->policy);

		policy->type->insert(policy, slot, cflru_dir_is_dirty(dir, slot));
		cond_resched();
	}
}
