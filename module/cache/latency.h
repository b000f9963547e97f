/* SPDX-License-Identifier: GPL-2.0-only */
/* Histograms of how long bios take. While no device keeps them, the code is patched out. */
#ifndef CFLRU_LATENCY_H
#define CFLRU_LATENCY_H

#include <linux/bio.h>
#include <linux/jump_label.h>
#include <linux/timekeeping.h>

/* Bucket n counts times under 2^n microseconds that no earlier one does; the last, all others. */
#define CFLRU_LATENCY_BUCKETS 26

enum {
	CFLRU_TIME_READ,
	CFLRU_TIME_WRITE,
	CFLRU_TIME_FLUSH,
	CFLRU_TIME_DISCARD,
	CFLRU_TIME_KINDS
};

struct cflru_latency {
	bool on;
	atomic64_t counts[CFLRU_TIME_KINDS][CFLRU_LATENCY_BUCKETS];
};

DECLARE_STATIC_KEY_FALSE(cflru_latency_in_use);

/* May sleep. Calls for one device must not overlap. */
void cflru_latency_switch(struct cflru_latency *latency, bool on);
void cflru_latency_record(struct cflru_latency *latency, const struct bio *bio, u64 start_ns);
void cflru_latency_reset(struct cflru_latency *latency);
void cflru_latency_show(const struct cflru_latency *latency, char *result, unsigned int maxlen);

/* Returns 0 if the bio is not to be timed. */
static inline u64 cflru_latency_start(const struct cflru_latency *latency)
{
	if (static_branch_unlikely(&cflru_latency_in_use) && READ_ONCE(latency->on))
		return ktime_get_ns();
	return 0;
}

static inline void cflru_latency_end(struct cflru_latency *latency, const struct bio *bio,
				     u64 start_ns)
{
	if (static_branch_unlikely(&cflru_latency_in_use) && start_ns)
		cflru_latency_record(latency, bio, start_ns);
}

#endif
