/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A trace of binary records. blktrace writes a file for each processor, named
 * NAME.blktrace.0 and so on. Any one of those stands for all, merged by time.
 */
#ifndef CFLRU_TRACE_BINARY_H
#define CFLRU_TRACE_BINARY_H

#include "format.h"

struct trace_binary;

/*
 * Returns the binary format of the file @path, which begins with @size bytes of
 * @data, and sets up @parser for it. Returns NULL for anything else.
 */
const struct trace_format *trace_binary_detect(struct trace_parser *parser, const char *path,
					       const u8 *data, size_t size);

/*
 * Reads on from @unpack, whose first @size bytes are at @data, with @parser.
 * Both must outlive the result. Returns NULL when it has said why not.
 */
struct trace_binary *trace_binary_open(struct trace_parser *parser, const char *path,
				       struct trace_unpack *unpack, const u8 *data, size_t size);
void trace_binary_close(struct trace_binary *binary);

/* The end of the trace, and damage after which no record can be found. */
#define TRACE_BINARY_END (-ENODATA)
#define TRACE_BINARY_LOST (-EIO)

/* As trace_parse_line() for the next record, or one of the two above. */
int trace_binary_next(struct trace_binary *binary, struct trace_record *record);

/* The file that the last record came from, and its @number there. */
const char *trace_binary_place(const struct trace_binary *binary, u64 *number);
u32 trace_binary_nr_files(const struct trace_binary *binary);

#endif
