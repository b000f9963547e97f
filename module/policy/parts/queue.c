// SPDX-License-Identifier: GPL-2.0-only
#include "../../lib/random.h"
#include "queue.h"

/* With all bundles in use they hold this many on average, so two hold well under 64. */
#define MEMBERS_PER_BUNDLE 28

/* For rounding, and for the bundle of each queue that is left without a partner. */
#define SPARE_BUNDLES 4

int cflru_bundles_init(struct cflru_bundles *bundles, struct cflru_policy *policy, u32 limit)
{
	u32 size = limit / MEMBERS_PER_BUNDLE + SPARE_BUNDLES;
	struct cflru_link *links = cflru_links_alloc(&policy->arena, size);

	*bundles = (struct cflru_bundles){ .size = size };
	bundles->all = cflru_arena_alloc(&policy->arena, size, sizeof(*bundles->all));
	bundles->stamps = cflru_arena_alloc(&policy->arena, size, sizeof(*bundles->stamps));
	bundles->places = cflru_policy_per_slot(policy, sizeof(*bundles->places));
	if (!links || !bundles->all || !bundles->stamps || !bundles->places)
		return -ENOMEM;

	cflru_list_init_full(&bundles->free, links, size);
	return 0;
}

void cflru_queue_init(struct cflru_queue *queue, struct cflru_bundles *bundles)
{
	*queue = (struct cflru_queue){ .bundles = bundles };
	cflru_list_init(&queue->list, bundles->free.links);
}

u32 cflru_queue_newer(const struct cflru_bundles *bundles, u32 slot)
{
	u32 id = cflru_bundle_id(bundles, slot);
	u64 newer = bundles->all[id].members & (cflru_bundle_bit(bundles, slot) - 1);

	if (newer)
		return cflru_bundle_oldest(&bundles->all[id], newer);
	id = bundles->free.links[id].newer;
	if (id == CFLRU_NONE)
		return CFLRU_NONE;
	return cflru_bundle_oldest(&bundles->all[id], bundles->all[id].members);
}

void cflru_queue_dissolve(struct cflru_queue *queue, u32 id)
{
	if (queue->dissolving)
		queue->dissolving(queue, id);
	cflru_list_del(&queue->list, id);
	cflru_list_add_tail(&queue->bundles->free, id);
}

static void clear_bundle(struct cflru_bundle *bundle)
{
	bundle->members = 0;
	cflru_bundle_unmark(bundle, U64_MAX);
	bundle->count = 0;
	bundle->room = CFLRU_BUNDLE_SIZE;
}

/* Moves the members of bundle @from to just below the position @room in @to, which may be it. */
static void pack(struct cflru_bundles *bundles, u32 from, u32 to, u32 room)
{
	struct cflru_bundle *source = &bundles->all[from], *target = &bundles->all[to];
	u64 left = source->members, low = source->chances_low, high = source->chances_high;
	u64 barred = source->barred;

	clear_bundle(source);
	target->count += room;
	do {
		u32 position = cflru_oldest_position(left), slot = source->slots[position];

		left ^= BIT_ULL(position);
		target->slots[--room] = slot;
		bundles->places[slot] = to * CFLRU_BUNDLE_SIZE + room;
		target->chances_low |= (low >> position & 1) << room;
		target->chances_high |= (high >> position & 1) << room;
		target->barred |= (barred >> position & 1) << room;
	} while (left);
	target->count -= room;
	target->members = U64_MAX << room;
	target->room = room;
}

/*
 * All bundles are in use. Frees one that fits into its older neighbour. Those that do not
 * may lie in one long row, so it is drawn at random.
 */
static void merge_two(struct cflru_bundles *bundles)
{
	const struct cflru_bundle *all = bundles->all;
	u32 id, older;

	do {
		id = cflru_random_below(&bundles->random, bundles->size);
		older = bundles->free.links[id].older;
	} while (older == CFLRU_NONE || all[id].count + all[older].count > CFLRU_BUNDLE_SIZE);

	cflru_queue_dissolve(all[id].queue, id);
	pack(bundles, older, older, CFLRU_BUNDLE_SIZE);
	pack(bundles, id, older, all[older].room);
}

static u32 new_bundle(struct cflru_queue *queue, u32 room)
{
	struct cflru_bundles *bundles = queue->bundles;
	u32 id;

	if (!bundles->free.count)
		merge_two(bundles);
	id = cflru_list_pop_tail(&bundles->free);
	bundles->all[id].queue = queue;
	bundles->all[id].room = room;
	return id;
}

u32 cflru_queue_extend(struct cflru_queue *queue)
{
	u32 id = new_bundle(queue, CFLRU_BUNDLE_SIZE);

	queue->bundles->stamps[id] = ++queue->bundles->now;
	cflru_list_add_head(&queue->list, id);
	return id;
}

/* Moves the oldest @count bundles of @from, which end with @last, to the head of @to. */
static void splice(struct cflru_list *from, struct cflru_list *to, u32 last, u32 count)
{
	u32 first = from->tail;

	cflru_list_join(from, from->links[last].newer, CFLRU_NONE);
	cflru_list_join(to, first, to->head);
	cflru_list_join(to, CFLRU_NONE, last);
	from->count -= count;
	to->count += count;
}

void cflru_queue_rotate(struct cflru_queue *queue, u32 last)
{
	splice(&queue->list, &queue->list, last, 0);
}

static bool all_spared(const struct cflru_bundle *bundle)
{
	return !bundle->barred && (bundle->chances_low | bundle->chances_high) == bundle->members;
}

/* Subtracts one from each member's two bits. */
static void take_chances(struct cflru_bundle *bundle)
{
	bundle->chances_high &= bundle->chances_low;
	bundle->chances_low ^= bundle->members;
}

/* Moves the tail of @from to the head of @to, with @spent chances fewer. */
static inline void move_tail(struct cflru_queue *from, struct cflru_queue *to, u32 spent)
{
	const struct cflru_bundle *tail = &from->bundles->all[from->list.tail];
	u32 marks = cflru_bundle_marks(tail, cflru_oldest_position(tail->members));

	cflru_queue_add(to, cflru_queue_pop(from), marks - spent);
}

/* For one round at most. Returns whether it has spared any. */
static bool turn_bundles(struct cflru_queue *queue)
{
	struct cflru_bundle *all = queue->bundles->all;
	const struct cflru_link *links = queue->list.links;
	u64 *stamps = queue->bundles->stamps, now = queue->bundles->now;
	u32 id = queue->list.tail;

	if (!all_spared(&all[id]))
		return false;
	do {
		take_chances(&all[id]);
		stamps[id] = ++now;
		id = links[id].newer;
	} while (id != CFLRU_NONE && all_spared(&all[id]));

	queue->bundles->now = now;
	if (id != CFLRU_NONE)
		cflru_queue_rotate(queue, links[id].older);
	return true;
}

void cflru_queue_turn(struct cflru_queue *queue)
{
	while (cflru_queue_spares_tail(queue))
		if (!turn_bundles(queue))
			move_tail(queue, queue, 1);
}

/* Returns how many members it has moved, which is at most @limit. */
static u32 promote_bundles(struct cflru_queue *from, struct cflru_queue *to, u32 limit)
{
	struct cflru_bundle *all = from->bundles->all;
	const struct cflru_link *links = from->list.links;
	u32 id = from->list.tail, left = limit, count = 0;

	while (id != CFLRU_NONE && all_spared(&all[id]) && all[id].count <= left) {
		take_chances(&all[id]);
		all[id].queue = to;
		left -= all[id].count;
		count++;
		id = links[id].newer;
	}
	if (!count)
		return 0;
	splice(&from->list, &to->list, id == CFLRU_NONE ? from->list.head : links[id].older, count);
	from->count -= limit - left;
	to->count += limit - left;
	return limit - left;
}

void cflru_queue_promote(struct cflru_queue *from, struct cflru_queue *to, u32 limit)
{
	limit -= promote_bundles(from, to, limit);
	while (limit-- && from->count && cflru_queue_spares_tail(from))
		move_tail(from, to, 1);
}

/* Takes bundle @id off its queue, and counts it as part of @to. */
static u32 hand_over(struct cflru_queue *to, u32 id)
{
	struct cflru_bundle *bundle = &to->bundles->all[id];

	cflru_list_del(&bundle->queue->list, id);
	bundle->queue->count -= bundle->count;
	bundle->queue = to;
	to->count += bundle->count;
	return bundle->count;
}

void cflru_queue_advance(struct cflru_queue *from, struct cflru_queue *to, u32 count)
{
	while (count >= CFLRU_BUNDLE_SIZE) {
		u32 id = from->list.tail;

		count -= hand_over(to, id);
		cflru_list_add_head(&to->list, id);
	}
	while (count--)
		move_tail(from, to, 0);
}

static void add_tail(struct cflru_queue *queue, u32 slot, u32 marks)
{
	const struct cflru_bundle *all = queue->bundles->all;
	u32 position = CFLRU_BUNDLE_SIZE;

	if (queue->count)
		position = fls64(all[queue->list.tail].members);
	if (position == CFLRU_BUNDLE_SIZE) {
		cflru_list_add_tail(&queue->list, new_bundle(queue, 0));
		position = 0;
	}
	cflru_queue_put(queue, queue->list.tail, position, slot, marks);
}

void cflru_queue_retreat(struct cflru_queue *from, struct cflru_queue *to, u32 count)
{
	while (count >= CFLRU_BUNDLE_SIZE) {
		u32 id = from->list.head;

		count -= hand_over(to, id);
		cflru_list_add_tail(&to->list, id);
	}
	while (count--) {
		u32 slot = cflru_queue_head(from), marks = cflru_marks(from->bundles, slot);

		cflru_queue_del(from->bundles, slot);
		add_tail(to, slot, marks);
	}
}
