// SPDX-License-Identifier: GPL-2.0-only
/*
 * WATT (Voehringer and Leis, VLDB 2023). Each block keeps the epochs of its last
 * accesses and of its last writes. Either log is worth the highest rate of use
 * that any of its entries shows. Of a few residents drawn at random, the one
 * with the lowest access worth + write_cost x write worth is evicted.
 */
#include "parts/sample.h"
#include "policy.h"

#define ACCESSES 8
#define WRITES 4
#define SAMPLES 8
#define EPOCHS_PER_CAPACITY 4

/* A worth of 1. It divides by 10, and ACCESSES times as much fits in 32 bits. */
#define ONE (10U << 24)

/* Only differences of epochs matter. They start near the wrap, so that every run tests it. */
#define FIRST_EPOCH (U32_MAX - 20)

struct logs {
	u32 accesses[ACCESSES]; /* newest first */
	u32 writes[WRITES];
	u8 nr_accesses;
	u8 nr_writes;
};

struct watt {
	struct cflru_policy policy;
	struct cflru_sample residents;
	struct logs *logs; /* by slot */
	u32 epoch;
	u32 misses; /* in this epoch */
};

static struct watt *to_watt(const struct cflru_policy *policy)
{
	return container_of(policy, struct watt, policy);
}

static int watt_init(struct cflru_policy *policy)
{
	struct watt *w = to_watt(policy);

	w->epoch = FIRST_EPOCH;
	w->logs = cflru_policy_per_slot(policy, sizeof(*w->logs));
	if (!w->logs)
		return -ENOMEM;
	return cflru_sample_init(&w->residents, &policy->arena, policy->slots->count);
}

static void log_epoch(const struct watt *w, u32 *log, u8 *count, u8 size)
{
	if (*count && log[0] == w->epoch)
		return;
	memmove(log + 1, log, (size - 1) * sizeof(*log));
	log[0] = w->epoch;
	if (*count < size)
		++*count;
}

static void watt_hit(struct cflru_policy *policy, u32 slot, bool write)
{
	struct watt *w = to_watt(policy);
	struct logs *logs = &w->logs[slot];

	log_epoch(w, logs->accesses, &logs->nr_accesses, ACCESSES);
	if (write)
		log_epoch(w, logs->writes, &logs->nr_writes, WRITES);
}

static bool watt_miss(struct cflru_policy *policy, u64 block __always_unused,
		      bool write __always_unused)
{
	struct watt *w = to_watt(policy);

	if (++w->misses >= policy->params.capacity / EPOCHS_PER_CAPACITY) {
		w->misses = 0;
		w->epoch++;
	}
	return true;
}

/* One use says little, so the newest entry counts a tenth. */
static u32 log_worth(const struct watt *w, const u32 *log, u32 count)
{
	u32 i, best = 0;

	for (i = 0; i < count; i++) {
		u32 uses = i ? (i + 1) * ONE : ONE / 10;
		u32 epochs = min(w->epoch - log[i], U32_MAX - 1) + 1;

		best = max(best, uses / epochs);
	}
	return min(best, ONE);
}

static u64 worth(const struct watt *w, u32 slot)
{
	const struct logs *logs = &w->logs[slot];

	return log_worth(w, logs->accesses, logs->nr_accesses) +
	       (u64)w->policy.params.write_cost * log_worth(w, logs->writes, logs->nr_writes);
}

static u32 watt_evict(struct cflru_policy *policy)
{
	struct watt *w = to_watt(policy);
	u32 i, victim = CFLRU_NONE;
	u64 lowest = U64_MAX;

	for (i = 0; i < SAMPLES; i++) {
		u32 slot = cflru_sample_draw(&w->residents);
		u64 value = worth(w, slot);

		if (value < lowest) {
			lowest = value;
			victim = slot;
		}
	}
	cflru_sample_del(&w->residents, victim);
	return victim;
}

static void watt_insert(struct cflru_policy *policy, u32 slot, bool write)
{
	struct watt *w = to_watt(policy);

	w->logs[slot] = (struct logs){};
	cflru_sample_add(&w->residents, slot);
	watt_hit(policy, slot, write);
}

static void watt_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_sample_del(&to_watt(policy)->residents, slot);
}

const struct cflru_policy_type cflru_policy_watt = {
	.name = "watt",
	.size = sizeof(struct watt),
	.init = watt_init,
	.hit = watt_hit,
	.miss = watt_miss,
	.evict = watt_evict,
	.insert = watt_insert,
	.remove = watt_remove,
};
