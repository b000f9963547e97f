/* SPDX-License-Identifier: GPL-2.0-only */
/* One progress bar, drawn on standard error if that is a terminal. Any thread may move it. */
#ifndef CFLRU_CLI_PROGRESS_H
#define CFLRU_CLI_PROGRESS_H

#include "lib/portable.h"

/* With a @total of 0, for unknown, the bar is a count. Work that ends at once shows nothing. */
void progress_start(const char *label, u64 total);

/* These take a lock and read the clock: call them per batch of work. */
void progress_set(u64 done);
void progress_add(u64 more);

/* Clears the line for other output. The bar returns when it next moves. */
void progress_erase(void);

void progress_finish(void);

/* For measuring intervals. */
double monotonic_seconds(void);

#endif
