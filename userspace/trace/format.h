/* SPDX-License-Identifier: GPL-2.0-only */
/* The formats that can be read, and what their parsers share. */
#ifndef CFLRU_TRACE_FORMAT_H
#define CFLRU_TRACE_FORMAT_H

#include "events.h"
#include "layout.h"
#include "text.h"

#define TRACE_MAX_DEVICE_NAME 255

struct trace_profile;

struct trace_log_writes {
	u64 duration; /* nanoseconds over which the entries are spread */
	u32 sector_size;
	u64 entries;
	u64 taken;
	u64 offset; /* where the rest of the last one's data goes */
	u64 left;
};

struct trace_parser {
	const struct trace_format *format;
	char separator;
	bool timed;

	/* Of the last line: its device, if the format names one, and why it was refused. */
	char device[TRACE_MAX_DEVICE_NAME + 1];
	char cause[512];

	struct trace_events events;
	struct {
		struct trace_layout layout;
		u32 min_fields;
		u32 max_fields;
		u32 steps; /* how far the last line got */
		bool time_guessed;
		bool saw_fraction; /* if only ".00" */
		bool saw_nonzero_fraction;
		u64 last_time; /* as it is written */
	} table;
	struct {
		int version;
		u64 epoch;
		u64 now;
	} fio;
	int vscsi_version;
	struct trace_log_writes log_writes;
};

enum trace_header_use {
	TRACE_HEADER_CHECKED, /* it must not contradict the positions */
	TRACE_HEADER_FOLLOWED, /* columns are found by name, if there is one */
	TRACE_HEADER_NEEDED, /* and without one the format is not detected */
	TRACE_HEADER_IGNORED,
	TRACE_HEADER_ALONE, /* it gives the whole layout */
};

/* A format of binary records. @data need not be aligned. */
struct trace_binary_format {
	/* Whether a file that begins with @data is of this format. It may set up @parser. */
	bool (*recognise)(struct trace_parser *parser, const u8 *data, size_t size);

	/*
	 * Returns the length of the record at @data, or any length over @size if more
	 * is needed to tell, or 0, with parser->cause set, if no record begins there.
	 */
	size_t (*measure)(struct trace_parser *parser, const u8 *data, size_t size);

	/* As parse() below, for a whole record. */
	int (*decode)(struct trace_parser *parser, const u8 *data, struct trace_record *record);

	/* Only for a format that has a file for each processor: what they are merged by. */
	u64 (*time)(const u8 *data);

	/* Optional. At the file's end, returns TRACE_BINARY_END, or refuses if that is too soon. */
	int (*end)(struct trace_parser *parser);
};

struct trace_format {
	const char *name;
	const struct trace_binary_format *binary; /* if set, nothing below is */
	const char *separators; /* to try, in turn */
	u32 width; /* the fields of a line */

	/* Tables only. */
	const char *columns;
	enum trace_header_use header;
	bool more_fields; /* a line may have more than @width */
	bool blank_ops; /* the op may be blank, and the request is then left out */
	bool extra_sector; /* a size of whole blocks and one sector has that sector too many */
	const char *names; /* optional: its own header, whose names may mislead */

	/* Optional. Returns why rows that parse are not of this format after all, or NULL. */
	const char *(*doubt)(const struct trace_profile *profile);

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

/* The table that its header describes. It is tried when no format in the list fits. */
extern const struct trace_format trace_format_header;

extern const struct trace_binary_format trace_blktrace, trace_vscsi, trace_oracle_general;
extern const struct trace_binary_format trace_log_writes;

/* Returns NULL when it has said that there is no such format. */
const struct trace_format *trace_format_find(const char *name);

/* As parser->format->parse(), for any line that ends in '\n'. */
int trace_parse_line(struct trace_parser *parser, const char *line, size_t length,
		     struct trace_record *record);

/* Whether fields beyond table.max_fields are taken for blanks in a command's name. */
static inline bool trace_joins_command(const struct trace_parser *parser)
{
	return parser->table.layout.columns[TRACE_ROLE_COMMAND].number &&
	       parser->separator == TRACE_BLANKS;
}

/* As trace_split(), but such a name stays one field. */
void trace_split_row(const struct trace_parser *parser, const char *line, struct trace_row *row);

/* Returns 1 if @record can be a request, or else as parse(). */
int trace_check_limits(struct trace_parser *parser, const struct trace_record *record);

static inline bool trace_is_table(const struct trace_parser *parser)
{
	return parser->table.min_fields;
}

/* "8,16" */
bool trace_is_device_number(const struct trace_field *field);

/* One of blkparse's names for an event. */
bool trace_is_action(const struct trace_field *field);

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
int trace_get_letters(struct trace_parser *parser, const struct trace_field *field,
		      struct trace_record *record);

/* These two take "SECTOR + COUNT" and "SECTOR + COUNT <- (DEVICE) SECTOR". */
int trace_get_sectors(struct trace_parser *parser, const struct trace_field *sector,
		      struct trace_record *record);
int trace_take_remap(struct trace_parser *parser, const struct trace_row *row, u32 sector);

int trace_parse_table(struct trace_parser *parser, const struct trace_row *row,
		      struct trace_record *record);
int trace_parse_blkparse(struct trace_parser *parser, const struct trace_row *row,
			 struct trace_record *record);
int trace_parse_ftrace(struct trace_parser *parser, const struct trace_row *row,
		       struct trace_record *record);
int trace_parse_fio(struct trace_parser *parser, const struct trace_row *row,
		    struct trace_record *record);
int trace_parse_lackey(struct trace_parser *parser, const struct trace_row *row,
		       struct trace_record *record);

void trace_learn_columns(struct trace_parser *parser, const struct trace_parser *scout);
void trace_learn_alibaba(struct trace_parser *parser, const struct trace_parser *scout);
void trace_learn_disksim(struct trace_parser *parser, const struct trace_parser *scout);
void trace_learn_events(struct trace_parser *parser, const struct trace_parser *scout);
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
