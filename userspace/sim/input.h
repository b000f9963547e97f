/* SPDX-License-Identifier: GPL-2.0-only */
/* A trace, parsed once: into events, which may be spooled, and a survey of them. */
#ifndef CFLRU_SIM_INPUT_H
#define CFLRU_SIM_INPUT_H

#include "cli/map.h"
#include "footprint.h"
#include "spec.h"
#include "spool.h"
#include "trace/trace.h"

/* All zeroes is the default. */
struct sim_input_options {
	struct trace_options trace;
	bool per_request; /* a request refers to its first block alone */
	bool journal; /* a cache may have one, which needs the times and the data */
	u64 flush_period; /* nanoseconds of the trace's time between added flushes; 0 for none */
	const struct sim_nand *nand; /* the flash under the cache, or NULL */
};

/* @reads, @writes and @distinct count blocks. */
struct sim_survey {
	u64 reads;
	u64 writes;
	u64 distinct;
	u64 flushes; /* the trace's own, FUA writes among them */
	u64 discards;
	u32 devices;
	bool has_time;
	bool has_data; /* and it is kept */

	/* Requests as long as whole blocks, by the sector of a block at which they begin. */
	u64 beginnings[TRACE_BLOCK_SECTORS];
};

struct sim_input {
	const char *name;
	const struct sim_input_options *options;
	struct trace *trace; /* NULL once it has been spooled */
	u64 flushed_at;
	u64 clock; /* the time of the last SIM_CLOCK */
	struct sim_survey survey; /* of what has been read */
	struct map seen; /* the set of blocks, for map_mark() */
	struct footprint footprint; /* only for flash that is fitted to the trace */
	struct sim_spool spool;
	struct sim_spool data; /* a struct sim_block for each block that is written */
};

/* Returns an exit code. sim_input_close() follows either way. */
int sim_input_open(struct sim_input *input, const char *name,
		   const struct sim_input_options *options);
void sim_input_close(struct sim_input *input);

/* Parses up to SIM_BATCH events. Returns how many, 0 at the end, or -1. */
ssize_t sim_input_read(struct sim_input *input, struct sim_event *events);

/* Reads the whole trace into input->spool, unless it is there. Returns an exit code. */
int sim_input_spool(struct sim_input *input);

/*
 * A file system writes whole blocks. If many such requests straddle the disk's
 * blocks, its partition is not aligned. Returns by how many sectors, or 0.
 */
u32 sim_misalignment(const struct sim_survey *survey);

static inline u64 sim_references(const struct sim_survey *survey)
{
	return survey->reads + survey->writes;
}

#endif
