/* SPDX-License-Identifier: GPL-2.0-only */
/* The contents of a file that may be compressed, or alone in a tar or zip archive. */
#ifndef CFLRU_TRACE_UNPACK_H
#define CFLRU_TRACE_UNPACK_H

#include "file.h"

struct trace_unpack {
	struct trace_file file;
	struct archive *archive;
	bool ended;
	char error[256];
};

/* @unpack is zeroed. These two return -1 with unpack->error set. */
int trace_unpack_open(struct trace_unpack *unpack, const char *path);

/* Returns less than @size only at the end, by when all checksums have been verified. */
ssize_t trace_unpack_read(struct trace_unpack *unpack, char *buffer, size_t size);

/* Also after a failed open. */
void trace_unpack_close(struct trace_unpack *unpack);

#endif
