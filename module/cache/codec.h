/* SPDX-License-Identifier: GPL-2.0-only */
/* The kernel's side of journal/codec.h. */
#ifndef CFLRU_CACHE_CODEC_H
#define CFLRU_CACHE_CODEC_H

#include <linux/kconfig.h>
#include <linux/types.h>

#define CFLRU_HAVE_CODEC (IS_ENABLED(CONFIG_ZSTD_COMPRESS) && IS_ENABLED(CONFIG_CRC32))

/* The memory that a compressor takes. */
size_t cflru_compressor_bytes(u32 window_log);

#endif
