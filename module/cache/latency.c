// SPDX-License-Identifier: GPL-2.0-only
#include <linux/device-mapper.h>

#include "latency.h"

DEFINE_STATIC_KEY_FALSE(cflru_latency_in_use);

static const char *const kind_names[] = {
	[CFLRU_TIME_READ] = "read",
	[CFLRU_TIME_WRITE] = "write",
	[CFLRU_TIME_FLUSH] = "flush",
	[CFLRU_TIME_DISCARD] = "discard",
};

void cflru_latency_switch(struct cflru_latency *latency, bool on)
{
	if (on == latency->on)
		return;
	WRITE_ONCE(latency->on, on);
	if (on)
		static_branch_inc(&cflru_latency_in_use);
	else
		static_branch_dec(&cflru_latency_in_use);
}

static unsigned int kind_of(const struct bio *bio)
{
	if (bio->bi_opf & REQ_PREFLUSH)
		return CFLRU_TIME_FLUSH;
	if (bio_op(bio) == REQ_OP_DISCARD)
		return CFLRU_TIME_DISCARD;
	return op_is_write(bio_op(bio)) ? CFLRU_TIME_WRITE : CFLRU_TIME_READ;
}

void cflru_latency_record(struct cflru_latency *latency, const struct bio *bio, u64 start_ns)
{
	int bucket = fls64(div_u64(ktime_get_ns() - start_ns, NSEC_PER_USEC));

	atomic64_inc(&latency->counts[kind_of(bio)][min(bucket, CFLRU_LATENCY_BUCKETS - 1)]);
}

void cflru_latency_reset(struct cflru_latency *latency)
{
	unsigned int kind, bucket;

	for (kind = 0; kind < CFLRU_TIME_KINDS; kind++)
		for (bucket = 0; bucket < CFLRU_LATENCY_BUCKETS; bucket++)
			atomic64_set(&latency->counts[kind][bucket], 0);
}

void cflru_latency_show(const struct cflru_latency *latency, char *result, unsigned int maxlen)
{
	unsigned int kind, bucket, sz = 0;

	for (kind = 0; kind < CFLRU_TIME_KINDS; kind++) {
		const atomic64_t *counts = latency->counts[kind];

		for (bucket = 0; bucket < CFLRU_LATENCY_BUCKETS - 1; bucket++)
			DMEMIT("%s_under_%luus %lld ", kind_names[kind], BIT(bucket),
			       atomic64_read(&counts[bucket]));
		DMEMIT("%s_longer %lld ", kind_names[kind], atomic64_read(&counts[bucket]));
	}
}
