// SPDX-License-Identifier: GPL-2.0-only
/* What module/journal/codec.h asks for, from libzstd and zlib. */
#include <zlib.h>
#include <zstd.h>

#include "journal/codec.h"

static ZSTD_CCtx *context_of(struct cflru_compressor *compressor)
{
	return (ZSTD_CCtx *)compressor;
}

struct cflru_compressor *cflru_compressor_create(u32 window_log)
{
	ZSTD_CCtx *context = ZSTD_createCCtx();

	if (context) {
		ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, CFLRU_ZSTD_LEVEL);
		ZSTD_CCtx_setParameter(context, ZSTD_c_windowLog, (int)window_log);
		ZSTD_CCtx_setParameter(context, ZSTD_c_hashLog,
				       (int)cflru_zstd_hash_log(window_log));
		ZSTD_CCtx_setParameter(context, ZSTD_c_chainLog,
				       (int)cflru_zstd_chain_log(window_log));
	}
	return (struct cflru_compressor *)context;
}

void cflru_compressor_destroy(struct cflru_compressor *compressor)
{
	ZSTD_freeCCtx(context_of(compressor));
}

int cflru_compressor_restart(struct cflru_compressor *compressor)
{
	size_t r = ZSTD_CCtx_reset(context_of(compressor), ZSTD_reset_session_only);

	return ZSTD_isError(r) ? -EINVAL : 0;
}

static size_t run(struct cflru_compressor *compressor, struct cflru_bytes *in,
		  struct cflru_bytes *out, ZSTD_EndDirective directive)
{
	ZSTD_outBuffer output = { out->data, out->size, out->done };
	ZSTD_inBuffer input = { in->data, in->size, in->done };
	size_t r = ZSTD_compressStream2(context_of(compressor), &output, &input, directive);

	in->done = input.pos;
	out->done = output.pos;
	return r;
}

int cflru_compress(struct cflru_compressor *compressor, struct cflru_bytes *in,
		   struct cflru_bytes *out)
{
	return ZSTD_isError(run(compressor, in, out, ZSTD_e_continue)) ? -EINVAL : 0;
}

int cflru_compress_flush(struct cflru_compressor *compressor, struct cflru_bytes *out)
{
	struct cflru_bytes nothing = {};
	size_t left = run(compressor, &nothing, out, ZSTD_e_flush);

	return ZSTD_isError(left) ? -EINVAL : left > 0;
}

u32 cflru_crc32(const void *data, size_t size)
{
	return crc32_z(0, data, size);
}
