/* SPDX-License-Identifier: GPL-2.0-only */
/* An output file that takes its name only when all of it has been written. */
#ifndef CFLRU_CLI_OUTFILE_H
#define CFLRU_CLI_OUTFILE_H

#include "lib/portable.h"

struct outfile {
	FILE *file;
	const char *name; /* for messages */
	char *path; /* NULL for standard output, a pipe or a terminal */
};

/* @name "-" is standard output. One can be open at a time. Returns an exit code. */
int outfile_open(struct outfile *out, const char *name);

/* Keeps what was written if @status is 0. Returns @status, or the exit code of a failure. */
int outfile_close(struct outfile *out, int status);

/* Creates or replaces the file @name with @size bytes of @data. Returns an exit code. */
int outfile_save(const char *name, const char *data, size_t size);

#endif
