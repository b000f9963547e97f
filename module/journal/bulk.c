// SPDX-License-Identifier: GPL-2.0-only
#include "bulk.h"

/* A run is bulk from 1 MiB on, and from 64 KiB on while noise is being shunned. */
#define LONG_RUN 256U
#define NOISY_RUN 16U

/*
 * Random data shows about 162 values in 256 samples, text about 40, and a table
 * of floating-point numbers under 140. An odd stride visits all of its columns.
 */
#define SAMPLES 256
#define STRIDE 15
#define NOISE_VALUES 146

/* Noise is shunned after 64 blocks that did not compress, and then tried for 16 in 1,024. */
#define FAIR_BYTES (CFLRU_BLOCK_SIZE / 2)
#define MAX_WASTE (64 * FAIR_BYTES)
#define RETRY_WASTE (16 * FAIR_BYTES)
#define SHUNNED_BLOCKS 1024U

void cflru_bulk_flush(struct cflru_bulk *bulk)
{
	if (bulk->has_runs)
		bulk->runs = (struct cflru_streams){};
	bulk->has_runs = false;
}

bool cflru_bulk_continues(const struct cflru_bulk *bulk, u64 block)
{
	return cflru_stream_length(&bulk->runs, block, true) >=
	       (bulk->shunned ? NOISY_RUN : LONG_RUN);
}

bool cflru_bulk_advance(struct cflru_bulk *bulk, u64 block)
{
	bulk->has_runs = true;
	return cflru_stream_advance(&bulk->runs, block, true) >= LONG_RUN;
}

bool cflru_is_noise(const u8 *data)
{
	u32 seen[256 / 32] = {};
	unsigned int i, values = 0;

	for (i = 0; i < SAMPLES; i++, data += STRIDE)
		seen[*data / 32] |= 1U << (*data % 32);
	for (i = 0; i < ARRAY_SIZE(seen); i++)
		values += hweight32(seen[i]);
	return values >= NOISE_VALUES;
}

bool cflru_bulk_shuns_noise(struct cflru_bulk *bulk)
{
	if (!bulk->shunned)
		return false;
	bulk->shunned--;
	return true;
}

void cflru_bulk_learn(struct cflru_bulk *bulk, u32 blocks, u32 bytes)
{
	bulk->waste += bytes;
	bulk->waste -= min(bulk->waste, blocks * FAIR_BYTES);
	if (bulk->waste >= MAX_WASTE) {
		bulk->waste = MAX_WASTE - RETRY_WASTE;
		bulk->shunned = SHUNNED_BLOCKS;
	} else if (!bulk->waste) {
		bulk->shunned = 0;
	}
}
