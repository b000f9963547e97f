/* SPDX-License-Identifier: GPL-2.0-only */
/* Small helpers that end the program when they fail. */
#ifndef SUPPORT_UTIL_H
#define SUPPORT_UTIL_H

#include <err.h>

#include "lib/portable.h"

/* What is under test did wrong, or the test itself could not run. */
#define EXIT_WRONG 1
#define EXIT_BROKEN 2

u64 parse_number(const char *text);

/* Zeroed, and aligned for direct I/O. Never freed. */
void *allocate_pages(size_t bytes);

#endif
