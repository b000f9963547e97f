// SPDX-License-Identifier: GPL-2.0-only
/* What journal/codec.h asks for, from the kernel's zstd and CRC-32. */
#include <linux/crc32.h>
#include <linux/zstd.h>

#include "../journal/codec.h"
#include "codec.h"

#if CFLRU_HAVE_CODEC

struct cflru_compressor {
	zstd_parameters parameters;
	zstd_cstream *stream;
	size_t size;
	u64 workspace[];
};

static zstd_parameters parameters_for(u32 window_log)
{
	zstd_parameters parameters = zstd_get_params(CFLRU_ZSTD_LEVEL, 0);

	parameters.cParams.windowLog = window_log;
	parameters.cParams.hashLog = cflru_zstd_hash_log(window_log);
	parameters.cParams.chainLog = cflru_zstd_chain_log(window_log);
	return parameters;
}

size_t cflru_compressor_bytes(u32 window_log)
{
	zstd_parameters parameters = parameters_for(window_log);

	return zstd_cstream_workspace_bound(&parameters.cParams);
}

struct cflru_compressor *cflru_compressor_create(u32 window_log)
{
	size_t size = cflru_compressor_bytes(window_log);
	struct cflru_compressor *compressor;

	if (!cflru_memory_available(size))
		return NULL;
	compressor = kvzalloc(sizeof(*compressor) + size, CFLRU_GFP);
	if (compressor) {
		compressor->parameters = parameters_for(window_log);
		compressor->size = size;
	}
	return compressor;
}

void cflru_compressor_destroy(struct cflru_compressor *compressor)
{
	kvfree(compressor);
}

int cflru_compressor_restart(struct cflru_compressor *compressor)
{
	compressor->stream = zstd_init_cstream(&compressor->parameters, 0, compressor->workspace,
					       compressor->size);
	return compressor->stream ? 0 : -EINVAL;
}

int cflru_compress(struct cflru_compressor *compressor, struct cflru_bytes *in,
		   struct cflru_bytes *out)
{
	zstd_out_buffer output = { out->data, out->size, out->done };
	zstd_in_buffer input = { in->data, in->size, in->done };
	size_t r = zstd_compress_stream(compressor->stream, &output, &input);

	in->done = input.pos;
	out->done = output.pos;
	return zstd_is_error(r) ? -EINVAL : 0;
}

int cflru_compress_flush(struct cflru_compressor *compressor, struct cflru_bytes *out)
{
	zstd_out_buffer output = { out->data, out->size, out->done };
	size_t left = zstd_flush_stream(compressor->stream, &output);

	out->done = output.pos;
	return zstd_is_error(left) ? -EINVAL : left > 0;
}

u32 cflru_crc32(const void *data, size_t size)
{
	return ~crc32_le(U32_MAX, data, size);
}

#else

/* The module has to link. A table with a journal is refused before any of these is called. */

size_t cflru_compressor_bytes(u32 window_log)
{
	return 0;
}

struct cflru_compressor *cflru_compressor_create(u32 window_log)
{
	return NULL;
}

void cflru_compressor_destroy(struct cflru_compressor *compressor)
{
}

int cflru_compressor_restart(struct cflru_compressor *compressor)
{
	return -EOPNOTSUPP;
}

int cflru_compress(struct cflru_compressor *compressor, struct cflru_bytes *in,
		   struct cflru_bytes *out)
{
	return -EOPNOTSUPP;
}

int cflru_compress_flush(struct cflru_compressor *compressor, struct cflru_bytes *out)
{
	return -EOPNOTSUPP;
}

u32 cflru_crc32(const void *data, size_t size)
{
	return 0;
}

#endif
