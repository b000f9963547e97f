/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The bytes of a file or a pipe, with gzip undone. That one is left to zlib
 * because libarchive does not check its CRC, and would pass damage on as data.
 */
#ifndef CFLRU_TRACE_FILE_H
#define CFLRU_TRACE_FILE_H

#include <zlib.h>

#include "trace.h"

#define TRACE_FILE_CHUNK 65536

struct trace_file {
	int fd;
	off_t size; /* 0 unless it is a regular file */
	off_t position;
	const char *error;
	bool gzip;
	bool inside_member;
	z_stream stream; /* next_in and avail_in serve a plain file too */
	u8 raw[TRACE_FILE_CHUNK];
	u8 inflated[TRACE_FILE_CHUNK];
};

/* @file is zeroed. These two return -1 with file->error set, or else 0 and a length. */
int trace_file_open(struct trace_file *file, const char *path);
ssize_t trace_file_read(struct trace_file *file, const void **data);

/* Also after a failed open. */
void trace_file_close(struct trace_file *file);

#endif
