/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The requests to one block device, from the tracepoint block_bio_queue. It uses
 * a tracefs instance of its own, so other tracing goes on undisturbed.
 */
#ifndef CFLRU_MONITOR_TRACE_RECORDER_H
#define CFLRU_MONITOR_TRACE_RECORDER_H

#include <sys/types.h>

#include "lib/portable.h"

struct recorder {
	char *instance; /* its directory */
	int pipe;
	u32 misalignment; /* taken off each sector, so that a partition begins with a whole block */
	char pending[8192]; /* read, but not yet a whole line */
	size_t nr_pending;
	bool behind; /* the last copy left some for the next */
	u64 first_time; /* in microseconds */
	u64 requests;
	u64 flushes;
	u64 lost;
};

/* These two return exit codes. Close the recorder even if it failed to open. */
int recorder_open(struct recorder *recorder, dev_t device);

/* Writes what has been traced since the last call to @file, as blkparse would print it. */
int recorder_copy(struct recorder *recorder, FILE *file);

/* Traces no more. What has been traced can still be copied. */
void recorder_stop(struct recorder *recorder);
void recorder_close(struct recorder *recorder);

#endif
