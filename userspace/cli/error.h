/* SPDX-License-Identifier: GPL-2.0-only */
/* Exit codes, and messages on standard error. */
#ifndef CFLRU_CLI_ERROR_H
#define CFLRU_CLI_ERROR_H

#include "lib/portable.h"

/* Beside EXIT_SUCCESS and EXIT_FAILURE, which is for bad input and failed operations. */
enum {
	EXIT_USAGE = 2,
	EXIT_NOT_FOUND = 3,
	EXIT_PERMISSION = 4,
	EXIT_BUSY = 5,
	EXIT_DIRTY = 6,
	EXIT_INTERRUPTED = 130,
};

/* Prints "cflructl: MESSAGE" and a newline. */
__printf(1, 2) void notice(const char *format, ...);

/* The same, and is @status: return fail(EXIT_USAGE, "..."). */
#define fail(status, ...) (notice(__VA_ARGS__), (status))

/* Prints "cflructl: MESSAGE: CAUSE", and returns the exit code that suits the errno @error. */
__printf(2, 3) int fail_errno(int error, const char *format, ...);

/* Returns @pointer, the result of an allocation, or ends the program if it is NULL. */
void *need(void *pointer);

/* Returns a string to be freed. */
__printf(1, 2) char *format_string(const char *format, ...);

#endif
