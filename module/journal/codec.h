/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * zstd and CRC-32. The kernel and userspace have their own, so cache/codec.c
 * and cflructl each supply these functions.
 */
#ifndef CFLRU_JOURNAL_CODEC_H
#define CFLRU_JOURNAL_CODEC_H

#include "../lib/portable.h"

#define CFLRU_ZSTD_LEVEL 3

/*
 * That level's two match tables are made for a window of 2 MiB. In a larger one they
 * would forget a block's earlier version, so they grow with it. Both are powers of two.
 */
static inline u32 cflru_zstd_hash_log(u32 window_log)
{
	return max(window_log - 4, 17U);
}

static inline u32 cflru_zstd_chain_log(u32 window_log)
{
	return max(window_log - 6, 16U);
}

/* From @done on, these bytes are yet to be read, or free to be written. */
struct cflru_bytes {
	u8 *data;
	size_t size;
	size_t done;
};

struct cflru_compressor;

/* Takes all the memory that it will need, or returns NULL. */
struct cflru_compressor *cflru_compressor_create(u32 window_log);
void cflru_compressor_destroy(struct cflru_compressor *compressor);

/* Forgets all that it holds, and begins a new frame. Returns 0 or an errno. */
int cflru_compressor_restart(struct cflru_compressor *compressor);

/* Takes of @in what it can, which is all unless @out gets full. Returns 0 or an errno. */
int cflru_compress(struct cflru_compressor *compressor, struct cflru_bytes *in,
		   struct cflru_bytes *out);

/* Puts out all that it has taken. Returns 0, or 1 if @out got full first, or an errno. */
int cflru_compress_flush(struct cflru_compressor *compressor, struct cflru_bytes *out);

u32 cflru_crc32(const void *data, size_t size);

#endif
