/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: Traces
 *
 * A trace is a stream of requests, from a file, a pipe or a built-in workload.
 * It is read once, in batches, in memory that does not grow with its length.
 * One trace belongs to one thread at a time; traces share nothing.
 *
 * A function that fails has already said why on standard error, with the file
 * and the line.
 */
#ifndef CFLRU_TRACE_H
#define CFLRU_TRACE_H

#include <sys/types.h>

#include "lib/portable.h"

/* A block number is the device's index above the 52 bits that a byte offset leaves. */
#define TRACE_DEVICE_SHIFT (64 - CFLRU_BLOCK_SHIFT)
#define TRACE_MAX_DEVICES CFLRU_BLOCK_SIZE

#define TRACE_SECTOR_SIZE 512
#define TRACE_BLOCK_SECTORS (CFLRU_BLOCK_SIZE / TRACE_SECTOR_SIZE)

/* In bytes. A discard may be as long as its u32 allows. */
#define TRACE_MAX_REQUEST (1024U * 1024 * 1024)
#define TRACE_MAX_LINE 4096

/* A batch of this many requests stays in the processor's first-level cache. */
#define TRACE_BATCH 512

#define NSEC_PER_USEC 1000ULL
#define NSEC_PER_MSEC 1000000ULL
#define NSEC_PER_SEC 1000000000ULL

enum trace_op {
	TRACE_READ,
	TRACE_WRITE,
	TRACE_FLUSH,
	TRACE_DISCARD,
};

/**
 * struct trace_request - one I/O
 * @time: nanoseconds since the first request of the file; 0 if the format has no time
 * @offset: in bytes; the last byte, @offset + @length - 1, does not overflow
 * @length: in bytes; 0 for a flush and for nothing else
 * @device: devices count from 0 in order of appearance. Page numbers have no
 *	device, so the top 12 of their 64 bits go here and trace_first_block()
 *	gives the page number back.
 * @op: an enum trace_op. A write with a preflush comes as a flush, then a write.
 * @fua: the write is durable when it completes
 */
struct trace_request {
	u64 time;
	u64 offset;
	u32 length;
	u16 device;
	u8 op;
	bool fua;
};

/* Blocks of different devices never collide, and each keeps its alignment. */
static inline u64 trace_first_block(const struct trace_request *request)
{
	return (u64)request->device << TRACE_DEVICE_SHIFT | request->offset >> CFLRU_BLOCK_SHIFT;
}

/* How many blocks the request touches, wholly or in part. */
static inline u32 trace_nr_blocks(const struct trace_request *request)
{
	u64 end = request->offset % CFLRU_BLOCK_SIZE + request->length;

	return DIV_ROUND_UP(end, CFLRU_BLOCK_SIZE);
}

/* How many blocks the request covers wholly, from *@first on: what a discard drops. */
static inline u32 trace_whole_blocks(const struct trace_request *request, u64 *first)
{
	u32 head = -request->offset % CFLRU_BLOCK_SIZE;

	*first = trace_first_block(request) + !!head;
	return request->length > head ? (request->length - head) / CFLRU_BLOCK_SIZE : 0;
}

/* All zeroes is the default. The strings must outlive the trace. */
struct trace_options {
	const char *format; /* NULL: detect it */
	const char *columns; /* the layout of any other table */
	const char *device; /* NULL: all of them */
	u64 from; /* nanoseconds since the first request, inclusive */
	u64 until; /* exclusive; 0: to the end */
	u64 duration; /* of a log of dm-log-writes, which has no times of its own; or 0 */
	u64 partition_start; /* in sectors; 0: as the trace shows it, if it does */
	u64 seed; /* of a built-in workload */
	bool built_in; /* a workload comes before a file of its name */
	bool skip_bad_lines;
	bool quiet; /* say nothing but errors, as on a second pass */
};

/* Where TRACE_COMMAND_OPTIONS put their values. */
extern struct trace_options trace_command_options;

/* Each returns an exit code. */
int trace_option_format(const char *value);
int trace_option_columns(const char *value);
int trace_option_from(const char *value);
int trace_option_until(const char *value);
int trace_option_duration(const char *value);
int trace_option_partition_start(const char *value);
int trace_option_seed(const char *value);

/* For the table of struct command_option of each command that reads a trace. */
/* clang-format off */
#define TRACE_SEED_OPTION								\
	{ .name = "seed", .argument = "NUMBER", .parse = trace_option_seed,		\
	  .help = "the seed of a built-in workload (default 0)" }

#define TRACE_COMMAND_OPTIONS								\
	{ .name = "format", .argument = "NAME", .parse = trace_option_format,		\
	  .help = "the trace's format, instead of detecting it" },			\
	{ .name = "columns", .argument = "LIST", .parse = trace_option_columns,		\
	  .help = "any other table: time=1:us,offset=3:sectors,size=4,op=5" },		\
	{ .name = "device", .argument = "NAME", .value = &trace_command_options.device,	\
	  .help = "only this device of the trace" },					\
	{ .name = "from", .argument = "TIME", .parse = trace_option_from,		\
	  .help = "start so long after the first request: 90, 500ms, 2h" },		\
	{ .name = "until", .argument = "TIME", .parse = trace_option_until,		\
	  .help = "stop so long after the first request" },				\
	{ .name = "duration", .argument = "TIME", .parse = trace_option_duration,	\
	  .help = "spread a dm-log-writes log, which has no times, over so long" },	\
	{ .name = "partition-start", .argument = "SECTOR",				\
	  .parse = trace_option_partition_start,					\
	  .help = "count blocks from this sector, in a trace of a whole disk" },	\
	{ .name = "skip-bad-lines", .flag = &trace_command_options.skip_bad_lines,	\
	  .help = "count and skip damaged lines instead of stopping" },			\
	TRACE_SEED_OPTION
/* clang-format on */

struct trace;

/*
 * @name is a file, "-" for standard input or, if there is no such file, a
 * built-in workload. Says on standard error which format it took. Returns NULL
 * on failure.
 */
struct trace *trace_open(const char *name, const struct trace_options *options);
void trace_close(struct trace *trace);

/*
 * Fills in up to @room requests, @room being at least 2. Returns how many, 0 at
 * the end, or -1. A trace with no request at all, or none that the options
 * select, is an error.
 */
ssize_t trace_read(struct trace *trace, struct trace_request *requests, size_t room);

/* Returns 0, or -1 to stop when it has said why. */
typedef int (*trace_visit_fn)(void *context, const struct trace_request *request);

/* Reads to the end, behind the progress bar. Returns 0 or -1. */
int trace_for_each(struct trace *trace, trace_visit_fn visit, void *context);

/* A piece of a write's data, within one block. Returns as trace_visit_fn does. */
typedef int (*trace_data_fn)(void *context, u64 offset, const u8 *data, u32 length);

/*
 * Before the first read: has @take given the data of all writes, in their order but
 * maybe after trace_read() has returned them. Returns false if the trace has no data.
 */
bool trace_take_data(struct trace *trace, trace_data_fn take, void *context);

/* The format's name, or "built-in". */
const char *trace_format_name(const struct trace *trace);
bool trace_has_time(const struct trace *trace);

/* Whether trace_open() would give the same requests again: not so for a pipe. */
bool trace_can_reopen(const struct trace *trace);

/*
 * The progress bar of a pass, which progress_finish() ends. It counts requests
 * if the size of the trace is unknown.
 */
void trace_progress_start(const struct trace *trace);
void trace_progress_update(const struct trace *trace);

/* These tell of the part read so far. */
u64 trace_skipped_lines(const struct trace *trace);
u64 trace_left_out(const struct trace *trace); /* requests with no data or no op */
u32 trace_nr_devices(const struct trace *trace);

/* As the trace spells it and --device takes it; "0" if the format names none. */
const char *trace_device_name(const struct trace *trace, u32 device);

/* The name of each built-in workload in turn, then NULL. */
const char *trace_workload_name(unsigned int index);

#endif
