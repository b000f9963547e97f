/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: Queues
 *
 * Some rules have one eviction pass over any number of blocks, and it holds the
 * cache's lock meanwhile. A queue is a list that can do so 64 blocks at a time.
 * Neighbours share a bundle, which has a word for each of their marks:
 *
 *	head [ ..xxxxxx ] [ x.xx..xx ] [ .x....x. ] [ xxxx.x.. ] tail
 *
 * A block joins the bundle at the head, and leaves a hole where it was. When the
 * bundles run out, two neighbours are merged. There are enough for that to be
 * always possible, and for one pair in eight to fit.
 */
#ifndef CFLRU_QUEUE_H
#define CFLRU_QUEUE_H

#include "../policy.h"

#define CFLRU_BUNDLE_SIZE 64U

/* A member's marks are the number of its chances, up to 3, and CFLRU_BARRED. */
#define CFLRU_CHANCES 3U
#define CFLRU_BARRED 4U /* its chances do not count for now */

/* Each word has a bit for each position. Higher positions are older, and a hole has no bits. */
struct cflru_bundle {
	u64 members;
	u64 chances_low;
	u64 chances_high;
	u64 barred;
	struct cflru_queue *queue;
	u32 count;
	u32 room; /* the positions below this are free */
	u32 slots[CFLRU_BUNDLE_SIZE];
};

/* The memory of one queue, or of two that have no member in common. */
struct cflru_bundles {
	struct cflru_bundle *all;
	u32 *places; /* by slot: its bundle x CFLRU_BUNDLE_SIZE + its position */
	u64 *stamps; /* by bundle: rising along a queue that is only added to and turned */
	u64 now;
	u64 random;
	struct cflru_list free;
	u32 size;
};

struct cflru_queue {
	struct cflru_bundles *bundles;
	struct cflru_list list; /* of bundles, none of them empty */
	u32 count;

	/* Optional. Bundle @id is about to go, and any members to its older neighbour. */
	void (*dissolving)(struct cflru_queue *queue, u32 id);
};

/* For up to @limit members. Returns 0 or -ENOMEM. */
int cflru_bundles_init(struct cflru_bundles *bundles, struct cflru_policy *policy, u32 limit);
void cflru_queue_init(struct cflru_queue *queue, struct cflru_bundles *bundles);

/* The member that follows @slot towards the head, or CFLRU_NONE. */
u32 cflru_queue_newer(const struct cflru_bundles *bundles, u32 slot);

/* For the functions below: these add an empty bundle at the head, and take one out. */
u32 cflru_queue_extend(struct cflru_queue *queue);
void cflru_queue_dissolve(struct cflru_queue *queue, u32 id);

/*
 * While the tail has a chance and is not barred, takes the chance and moves it to
 * the head. The queue must not be empty.
 */
void cflru_queue_turn(struct cflru_queue *queue);

/* As cflru_queue_turn(), but to the head of another queue, and for at most @limit moves. */
void cflru_queue_promote(struct cflru_queue *from, struct cflru_queue *to, u32 limit);

/* Moves the bundles from the tail up to @last to the head. */
void cflru_queue_rotate(struct cflru_queue *queue, u32 last);

/* Moves the @count oldest of @from to the head of @to, with their marks. */
void cflru_queue_advance(struct cflru_queue *from, struct cflru_queue *to, u32 count);

/* Moves the @count newest of @from to the tail of @to. */
void cflru_queue_retreat(struct cflru_queue *from, struct cflru_queue *to, u32 count);

static inline u32 cflru_bundle_id(const struct cflru_bundles *bundles, u32 slot)
{
	return bundles->places[slot] / CFLRU_BUNDLE_SIZE;
}

static inline struct cflru_bundle *cflru_bundle_of(const struct cflru_bundles *bundles, u32 slot)
{
	return &bundles->all[cflru_bundle_id(bundles, slot)];
}

static inline u64 cflru_bundle_bit(const struct cflru_bundles *bundles, u32 slot)
{
	return BIT_ULL(bundles->places[slot] % CFLRU_BUNDLE_SIZE);
}

/* @bits is not 0. Setting its lowest bit tells the compiler so. */
static inline u32 cflru_oldest_position(u64 bits)
{
	return fls64(bits | 1) - 1;
}

/* The oldest of the members in @bits, which is not 0. */
static inline u32 cflru_bundle_oldest(const struct cflru_bundle *bundle, u64 bits)
{
	return bundle->slots[cflru_oldest_position(bits)];
}

static inline void cflru_bundle_mark(struct cflru_bundle *bundle, u64 bit, u32 marks)
{
	/* With no branch, since the next block's marks are anyone's guess. */
	bundle->chances_low |= bit * (marks & 1);
	bundle->chances_high |= bit * (marks >> 1 & 1);
	bundle->barred |= bit * (marks / CFLRU_BARRED);
}

static inline void cflru_bundle_unmark(struct cflru_bundle *bundle, u64 bit)
{
	bundle->chances_low &= ~bit;
	bundle->chances_high &= ~bit;
	bundle->barred &= ~bit;
}

static inline u32 cflru_bundle_marks(const struct cflru_bundle *bundle, u32 position)
{
	return (bundle->chances_low >> position & 1) | (bundle->chances_high >> position & 1) << 1 |
	       (bundle->barred >> position & 1) * CFLRU_BARRED;
}

static inline u32 cflru_marks(const struct cflru_bundles *bundles, u32 slot)
{
	return cflru_bundle_marks(cflru_bundle_of(bundles, slot),
				  bundles->places[slot] % CFLRU_BUNDLE_SIZE);
}

static inline void cflru_set_marks(struct cflru_bundles *bundles, u32 slot, u32 marks)
{
	struct cflru_bundle *bundle = cflru_bundle_of(bundles, slot);
	u64 bit = cflru_bundle_bit(bundles, slot);

	cflru_bundle_unmark(bundle, bit);
	cflru_bundle_mark(bundle, bit, marks);
}

/* Leaves a member that had no more than one chance with one. */
static inline void cflru_give_chance(struct cflru_bundles *bundles, u32 slot)
{
	cflru_bundle_mark(cflru_bundle_of(bundles, slot), cflru_bundle_bit(bundles, slot), 1);
}

/* For the rules that spare only dirty blocks: the mark, and its change with a write-back. */
static inline u32 cflru_barred_if_clean(const struct cflru_slots *slots, u32 slot)
{
	return !cflru_slot_is_dirty(slots, slot) * CFLRU_BARRED;
}

static inline void cflru_toggle_barred(struct cflru_bundles *bundles, u32 slot)
{
	cflru_bundle_of(bundles, slot)->barred ^= cflru_bundle_bit(bundles, slot);
}

static inline struct cflru_queue *cflru_queue_of(const struct cflru_bundles *bundles, u32 slot)
{
	return cflru_bundle_of(bundles, slot)->queue;
}

/* The queue must not be empty. */
static inline u32 cflru_queue_tail(const struct cflru_queue *queue)
{
	const struct cflru_bundle *bundle = &queue->bundles->all[queue->list.tail];

	return cflru_bundle_oldest(bundle, bundle->members);
}

/* The queue must not be empty. */
static inline u32 cflru_queue_head(const struct cflru_queue *queue)
{
	const struct cflru_bundle *bundle = &queue->bundles->all[queue->list.head];

	return cflru_bundle_oldest(bundle, bundle->members & -bundle->members);
}

static __always_inline void cflru_queue_put(struct cflru_queue *queue, u32 id, u32 position,
					    u32 slot, u32 marks)
{
	struct cflru_bundle *bundle = &queue->bundles->all[id];

	queue->bundles->places[slot] = id * CFLRU_BUNDLE_SIZE + position;
	queue->count++;
	bundle->slots[position] = slot;
	bundle->members |= BIT_ULL(position);
	bundle->count++;
	cflru_bundle_mark(bundle, BIT_ULL(position), marks);
}

/* At the head. */
static __always_inline void cflru_queue_add(struct cflru_queue *queue, u32 slot, u32 marks)
{
	u32 id = queue->list.head;

	if (unlikely(id == CFLRU_NONE || !queue->bundles->all[id].room))
		id = cflru_queue_extend(queue);
	cflru_queue_put(queue, id, --queue->bundles->all[id].room, slot, marks);
}

static inline void cflru_queue_take(struct cflru_bundles *bundles, u32 id, u64 bit)
{
	struct cflru_bundle *bundle = &bundles->all[id];

	cflru_bundle_unmark(bundle, bit);
	bundle->members &= ~bit;
	bundle->queue->count--;
	if (unlikely(!--bundle->count))
		cflru_queue_dissolve(bundle->queue, id);
}

/* From whichever queue it is on. */
static inline void cflru_queue_del(struct cflru_bundles *bundles, u32 slot)
{
	cflru_queue_take(bundles, cflru_bundle_id(bundles, slot), cflru_bundle_bit(bundles, slot));
}

/* The queue must not be empty. */
static inline u32 cflru_queue_pop(struct cflru_queue *queue)
{
	u32 id = queue->list.tail;
	const struct cflru_bundle *bundle = &queue->bundles->all[id];
	u32 position = cflru_oldest_position(bundle->members), slot = bundle->slots[position];

	cflru_queue_take(queue->bundles, id, BIT_ULL(position));
	return slot;
}

/* Whether cflru_queue_turn() would move the tail. The queue must not be empty. */
static inline bool cflru_queue_spares_tail(const struct cflru_queue *queue)
{
	const struct cflru_bundle *bundle = &queue->bundles->all[queue->list.tail];
	u64 spared = (bundle->chances_low | bundle->chances_high) & ~bundle->barred;

	/* The greater of the two has the highest bit. */
	return spared > (bundle->members & ~spared);
}

#endif
