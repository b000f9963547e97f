// SPDX-License-Identifier: GPL-2.0-only
#include "directory/cluster.h"
#include "lib/random.h"
#include "rig.h"
#include "unit.h"

struct cflru_config rig_config(const char *settings)
{
	char words[CFLRU_CONFIG_TEXT], *rest = words;
	struct cflru_config config;
	struct cflru_error error;

	cflru_config_init(&config);
	snprintf(words, sizeof(words), "policy %s", settings);
	while (rest) {
		const char *key = strsep(&rest, " ");

		if (cflru_config_set(&config, key, strsep(&rest, " "), &error))
			fail_msg("%s", error.text);
	}
	return config;
}

struct cflru_params rig_params(const char *settings, u32 capacity)
{
	struct cflru_params params = rig_config(settings).params;

	params.capacity = capacity;
	return params;
}

static u32 block_in(const struct rig *rig, u32 slot)
{
	return cflru_dir_block(&rig->dir, slot) - RIG_BASE;
}

u32 rig_slot(const struct rig *rig, u32 block)
{
	return cflru_dir_find(&rig->dir, RIG_BASE + block);
}

static void write_back(struct cflru_dir *dir, u32 slot)
{
	struct rig *rig = container_of(dir, struct rig, dir);

	rig->device[block_in(rig, slot)] = rig->data[slot];
	rig->writebacks++;
	rig->digest = rig->digest * 1000003 + block_in(rig, slot);
}

struct rig *rig_open(struct cflru_params params, u32 reserve)
{
	struct rig *rig = calloc(1, sizeof(*rig));

	assert_non_null(rig);
	assert_true(params.capacity + reserve <= RIG_SLOTS);
	assert_int_equal(cflru_dir_init(&rig->dir, &params, reserve, write_back), 0);
	rig->random = reserve;
	return rig;
}

static void flush(struct rig *rig)
{
	u64 blocks[RIG_SLOTS];
	u32 i, count = cflru_dir_collect_dirty(&rig->dir, blocks, RIG_SLOTS, NULL);

	cflru_sort_blocks(blocks, count);
	for (i = 0; i < count; i++)
		cflru_dir_flush_block(&rig->dir, blocks[i]);
	assert_int_equal(rig->dir.slots.dirty.count, 0);
}

void rig_close(struct rig *rig)
{
	flush(rig);
	assert_memory_equal(rig->device, rig->latest, sizeof(rig->device));
	cflru_dir_exit(&rig->dir);
	free(rig);
}

static void stop_holding(struct rig *rig, u32 slot)
{
	u32 i;

	for (i = 0; i < rig->nr_held; i++)
		if (rig->held[i] == slot)
			rig->held[i] = rig->held[--rig->nr_held];
}

static u32 claim(struct rig *rig, u32 block)
{
	u32 slot;

	if (!rig->dir.free.count) {
		slot = rig->held[cflru_random_below(&rig->random, rig->nr_held)];
		stop_holding(rig, slot);
		assert_false(cflru_dir_is_dirty(&rig->dir, slot));
		cflru_dir_release(&rig->dir, slot);
	}
	slot = cflru_dir_claim(&rig->dir, RIG_BASE + block);
	assert_int_not_equal(slot, CFLRU_NONE);
	rig->data[slot] = rig->device[block];
	return slot;
}

static u32 reference(struct rig *rig, u32 block, bool write)
{
	u32 slot = rig_slot(rig, block);

	if (slot == CFLRU_NONE)
		slot = claim(rig, block);
	stop_holding(rig, slot);
	assert_int_equal(rig->data[slot], rig->latest[block]);
	if (write)
		rig->data[slot] = ++rig->latest[block];

	slot = cflru_dir_reference(&rig->dir, slot, write);
	if (slot != CFLRU_NONE)
		rig->held[rig->nr_held++] = slot;

	/* A victim that was not resident would be counted twice. */
	assert_int_equal(rig->dir.resident + rig->nr_held + rig->dir.free.count,
			 rig->dir.slots.count);
	assert_true(rig->dir.resident <= rig->dir.policy->params.capacity);
	return slot == CFLRU_NONE ? CFLRU_NONE : block_in(rig, slot);
}

u32 rig_read(struct rig *rig, u32 block)
{
	return reference(rig, block, false);
}

u32 rig_write(struct rig *rig, u32 block)
{
	return reference(rig, block, true);
}

static void discard(struct rig *rig, u32 slot)
{
	rig->latest[block_in(rig, slot)] = rig->device[block_in(rig, slot)];
	stop_holding(rig, slot);
	cflru_dir_forget(&rig->dir, slot);
	cflru_dir_release(&rig->dir, slot);
}

u32 rig_apply(struct rig *rig, struct rig_step step)
{
	struct cflru_dir *dir = &rig->dir;
	u32 slot = rig_slot(rig, step.block);

	switch (step.action) {
	case RIG_READ:
	case RIG_WRITE:
		return reference(rig, step.block, step.action == RIG_WRITE);
	case RIG_CLEAN:
		cflru_dir_flush_block(dir, RIG_BASE + step.block);
		break;
	case RIG_REDIRTY:
		if (slot != CFLRU_NONE && cflru_dir_is_resident(dir, slot) &&
		    !cflru_dir_is_dirty(dir, slot))
			cflru_dir_redirty(dir, slot);
		break;
	case RIG_DISCARD:
		if (slot != CFLRU_NONE)
			discard(rig, slot);
		break;
	case RIG_FLUSH:
		flush(rig);
		break;
	}
	return CFLRU_NONE;
}

void rig_migrate(struct rig *rig, struct cflru_params params)
{
	struct cflru_policy *policy = cflru_policy_create(&rig->dir.slots, &params);

	assert_non_null(policy);
	cflru_dir_migrate(&rig->dir, policy);
	cflru_policy_destroy(rig->dir.policy);
	rig->dir.policy = policy;
}

static u32 below(struct rig_stream *stream, u32 limit)
{
	return cflru_random_below(&stream->random, limit);
}

static void start_phase(struct rig_stream *stream)
{
	static const u32 write_percents[] = { 0, 30, 60, 90, 100 };

	stream->left = 20 + below(stream, 8 * stream->capacity + 100);
	stream->span = 2 + below(stream, 4 * stream->capacity + 4);
	stream->stride = below(stream, 3) ? 1 : 7;
	stream->write_percent = write_percents[below(stream, ARRAY_SIZE(write_percents))];
	stream->upset_percent = below(stream, 2) * below(stream, 30);
}

static enum rig_action next_action(struct rig_stream *stream)
{
	if (below(stream, 100) >= stream->upset_percent)
		return below(stream, 100) < stream->write_percent ? RIG_WRITE : RIG_READ;
	return below(stream, 50) ? RIG_CLEAN + below(stream, 3) : RIG_FLUSH;
}

struct rig_step rig_next(struct rig_stream *stream)
{
	u32 block;

	if (!stream->left)
		start_phase(stream);
	stream->left--;

	/* Mostly a skewed choice from the span, and now and then the next block of a scan. */
	if (below(stream, 8))
		block = below(stream, 1 + below(stream, stream->span)) * stream->stride;
	else
		block = stream->cursor++;
	return (struct rig_step){ next_action(stream), block % RIG_BLOCKS };
}
