/* SPDX-License-Identifier: GPL-2.0-only */
/* The formats that can be read, and what their parsers share. */
#ifndef CFLRU_TRACE_FORMAT_H
#define CFLRU_TRACE_FORMAT_H

#include "layout.h"
#include "text.h"

#define TRACE_MAX_DEVICE_NAME 255
#define TRACE_SECTOR_SIZE 512
#define TRACE_MAX_REQUEUED 64

/* What one line says. With no length and no flush, it says nothing. */
struct trace_record {
	u64 time; /* nanoseconds, from whenever the trace counts */
	u64 offset;
	u64 length;
	u16 page_top; /* the bits of a page number that @offset has no room for */
	u8 op;
	bool fua;
	bool flush; /* before the data, if there is any */
};

struct trace_parser {
	const struct trace_format *format;
	char separator;
	bool timed;

	/* Of the last line: its device, if the format names one, and why it was refused. */
	char device[TRACE_MAX_DEVICE_NAME + 1];
	char cause[256];

	union {
		struct {
			struct trace_layout layout;
			u32 min_fields;
			u32 max_fields;
			u32 steps; /* how far the last line got */
			bool time_guessed;
			bool saw_fraction;
			u64 last_time; /* as it is written */
		} table;
		struct {
			bool saw_queue;
			u32 nr_requeued;
			u64 requeued[TRACE_MAX_REQUEUED];
		} blkparse;
		struct {
			int version;
			u64 epoch;
			u64 now;
		} fio;
	};
};

enum trace_header_use {
	TRACE_HEADER_CHECKED, /* it must not contradict the positions */
	TRACE_HEADER_FOLLOWED, /* columns are found by name, if there is one */
	TRACE_HEADER_NEEDED, /* and without one the format is not detected */
	TRACE_HEADER_IGNORED,
};

struct trace_format {
	const char *name;
	const char *separators; /* to try, in turn */
	u32 width; /* the fields of a line */

	/* Tables only. */
	const char *columns;
	enum trace_header_use header;
	bool more_fields; /* a line may have more than @width */

	/*
	 * Fills in the zeroed @record. Returns 1, or 0 for a line of this format that
	 * is no request, -ERANGE for one with a value that cannot be used, or -EINVAL.
	 */
	int (*parse)(struct trace_parser *parser, const struct trace_row *row,
		     struct trace_record *record);

	/* Optional. Sets up the fresh @parser from what @scout met in the first lines. */
	void (*learn)(struct trace_parser *parser, const struct trace_parser *scout);
};

/* Ends with a NULL name. */
extern const struct trace_format trace_formats[];

/* The table that --columns describes. */
extern const struct trace_format trace_format_columns;

/* Returns NULL when it has said that there is no such format. */
const struct trace_format *trace_format_find(const char *name);

/* As parser->format->parse(), for any line that ends in '\n'. */
int trace_parse_line(struct trace_parser *parser, const char *line, size_t length,
		     struct trace_record *record);

/* A blank line, an empty row or a comment. */
bool trace_is_filler(const char *line);

/* For the parsers. Each returns 0 or, with parser->cause set, what parse() should. */
__printf(3, 4) int trace_refuse(struct trace_parser *parser, int error, const char *format, ...);
int trace_refuse_field(struct trace_parser *parser, const char *what,
		       const struct trace_field *field, const char *fault);
int trace_refuse_number(struct trace_parser *parser, const char *what,
			const struct trace_field *field, enum trace_number_fault fault);
int trace_get_scaled(struct trace_parser *parser, const char *what, const struct trace_field *field,
		     u64 unit, u64 *value);
int trace_get_time(struct trace_parser *parser, const struct trace_field *field, u64 unit,
		   struct trace_decimal *number, u64 *time);
int trace_set_device(struct trace_parser *parser, size_t at, const struct trace_field *field);

int trace_parse_table(struct trace_parser *parser, const struct trace_row *row,
		      struct trace_record *record);
int trace_parse_blkparse(struct trace_parser *parser, const struct trace_row *row,
			 struct trace_record *record);
int trace_parse_fio(struct trace_parser *parser, const struct trace_row *row,
		    struct trace_record *record);
int trace_parse_lackey(struct trace_parser *parser, const struct trace_row *row,
		       struct trace_record *record);

void trace_learn_columns(struct trace_parser *parser, const struct trace_parser *scout);
void trace_learn_disksim(struct trace_parser *parser, const struct trace_parser *scout);
void trace_learn_blkparse(struct trace_parser *parser, const struct trace_parser *scout);
void trace_learn_fio(struct trace_parser *parser, const struct trace_parser *scout);

/*
 * A short cut through tables of page numbers, whose lines are so short that the
 * general way would cost more than simulating them. Takes lines for as long as
 * they are spelled in the plainest way, and returns how many.
 */
size_t trace_read_plain_pages(const struct trace_parser *parser, struct trace_lines *lines,
			      struct trace_request *requests, size_t room);
bool trace_has_plain_pages(const struct trace_parser *parser);

#endif
