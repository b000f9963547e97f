// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: Detection
 *
 * Each format, with each separator, is tried on the first lines by the parser
 * that would read them. The one that understands the most wins, if that is at
 * least half and no other format does as well. So a damaged line does not hide
 * the format, and is reported in that format's terms.
 *
 * A line above the first request is a title only if it does not look like a
 * request: a damaged first line must not go unnoticed.
 */
#include "cli/error.h"
#include "detect.h"

#define SAMPLE_LINES 200
#define MAX_TITLE_LINES 50

struct candidate {
	struct trace_parser parser;
	struct trace_lines body;
	const char *header;
	size_t header_length;
	u64 header_number;
	u32 title_lines;
	struct trace_excerpt last_title;
	u32 understood;
	u32 tried;
	u32 steps; /* how far into the first line a table got */
	bool refuted; /* by the header; parser.cause says how */
};

static u32 count_numbers(const struct trace_row *row)
{
	u32 numbers = 0;

	for (u32 i = 0; i < row->filled; i++)
		numbers += trace_field_is_numeric(&row->fields[i]);
	return numbers;
}

static u32 width_of(const struct trace_parser *parser)
{
	return parser->format->width ?: parser->table.min_fields;
}

static bool is_table(const struct trace_parser *parser)
{
	return parser->format->parse == trace_parse_table;
}

static bool is_understood(struct trace_parser *scout, const char *line, size_t length)
{
	struct trace_record record;

	return trace_parse_line(scout, line, length, &record) != -EINVAL;
}

/* A header has no numbers, is split by the table's separator, and has a name that is known. */
static u32 rate_as_header(const struct trace_parser *parser, const struct trace_row *row)
{
	if (!is_table(parser) || count_numbers(row) || row->filled < min(width_of(parser), 2U))
		return 0;
	return trace_known_names(row);
}

static bool resembles_request(const struct trace_parser *parser, const struct trace_row *row)
{
	return trace_is_digit(row->fields[0].text[0]) || 2 * count_numbers(row) >= width_of(parser);
}

/* Sets candidate->body to begin at the first line that is, or looks like, a request. */
static void find_body(struct candidate *candidate)
{
	struct trace_parser scout = candidate->parser;
	struct trace_lines lines = candidate->body;
	u32 titles = 0, best = 1, rating;
	bool suspect = false;
	struct trace_row row;
	const char *line;
	size_t length;

	while (titles < MAX_TITLE_LINES && (line = trace_next_line(&lines, &length))) {
		bool filler = trace_is_filler(line);

		if (length > TRACE_MAX_LINE || (!filler && is_understood(&scout, line, length)))
			return;
		trace_split(line, scout.separator, &row);
		titles += !filler;
		rating = rate_as_header(&scout, &row);
		/* A header may be commented out, but a comment that has one known word is none. */
		if (rating >= best && (!filler || rating == row.filled)) {
			best = rating;
			candidate->header = line;
			candidate->header_length = length;
			candidate->header_number = lines.number;
			/* "Rows,200" is no damaged request if a header comes after it. */
			suspect &= titles > 10;
		} else if (!filler && resembles_request(&scout, &row)) {
			suspect = true;
		}
		if (suspect)
			continue;
		candidate->body = lines;
		candidate->title_lines = titles;
		if (!filler)
			candidate->last_title = trace_excerpt(line, length);
	}
}

/* Returns whether the header agrees with the format. */
static bool apply_header(struct candidate *candidate)
{
	struct trace_parser *parser = &candidate->parser;
	struct trace_layout *layout = &parser->table.layout;
	enum trace_header_use use = parser->format->header;
	struct trace_row header;
	int role;

	if (use == TRACE_HEADER_IGNORED)
		return true;
	trace_split(candidate->header, parser->separator, &header);
	if (width_of(parser) == 1 && header.filled > 1)
		return trace_refuse(parser, false, "the header names more than a page");
	if (use == TRACE_HEADER_CHECKED) {
		role = trace_layout_conflict(layout, &header);
		if (role >= 0)
			trace_refuse(parser, 0,
				     "the header says that column %u is not the %s of %s",
				     layout->columns[role].number, trace_role_names[role],
				     parser->format->name);
		/* Or most tables would pass for a list of pages, with or without modes. */
		if (width_of(parser) > 2)
			parser->table.max_fields = max(parser->table.max_fields, header.filled);
		return role < 0;
	}
	role = trace_layout_follow(layout, &header);
	if (role >= 0)
		trace_refuse(parser, 0, "the header has no %s column", trace_role_names[role]);
	parser->table.min_fields = trace_layout_width(layout);
	parser->table.max_fields = header.count;
	return role < 0;
}

/* Where a format allows more fields, the first row shows how many: two joined rows have more. */
static void allow_more_fields(struct candidate *candidate)
{
	struct trace_parser *parser = &candidate->parser;
	struct trace_lines lines = candidate->body;
	struct trace_row row;
	size_t length;
	const char *line = trace_next_line(&lines, &length);

	if (!line)
		return;
	trace_split(line, parser->separator, &row);
	parser->table.max_fields = max(parser->table.max_fields, row.count);
}

static void score(struct candidate *candidate)
{
	struct trace_parser scout = candidate->parser;
	struct trace_lines lines = candidate->body;
	const char *line;
	size_t length;

	while (candidate->tried < SAMPLE_LINES && (line = trace_next_line(&lines, &length))) {
		if (trace_is_filler(line))
			continue;
		candidate->understood += is_understood(&scout, line, length);
		if (!candidate->tried++ && is_table(&scout) && width_of(&scout) > 1 &&
		    !candidate->refuted) {
			candidate->steps = scout.table.steps;
			memcpy(candidate->parser.cause, scout.cause, sizeof(scout.cause));
		}
	}
}

static void try_format(struct candidate *candidate, const struct trace_options *options)
{
	struct trace_parser *parser = &candidate->parser;
	const struct trace_format *format = parser->format;
	bool by_name = format->header != TRACE_HEADER_CHECKED;

	if (is_table(parser)) {
		struct trace_layout *layout = &parser->table.layout;

		trace_layout_parse(layout, format->columns ?: options->columns);
		parser->timed = layout->columns[TRACE_ROLE_TIME].number;
		parser->table.min_fields = format->width ?: trace_layout_width(layout);
		parser->table.max_fields = format->width ?: TRACE_MAX_FIELDS;
	}
	find_body(candidate);
	/* A format that is named has its columns where it has them, whatever they are called. */
	if (candidate->header)
		candidate->refuted = !apply_header(candidate) && (by_name || !options->format);
	else if (format->header == TRACE_HEADER_NEEDED && !options->format)
		return;
	if (candidate->refuted && by_name)
		return;
	if (format->more_fields)
		allow_more_fields(candidate);
	score(candidate);
}

/* With nothing understood, the separator that gives the most fields gives the best message. */
static u32 count_fields(const struct candidate *candidate)
{
	struct trace_row row;

	if (candidate->body.next == candidate->body.end)
		return 0;
	trace_split(candidate->body.next, candidate->parser.separator, &row);
	return row.filled;
}

static bool is_better(const struct candidate *a, const struct candidate *b)
{
	bool a_fits = a->understood && !a->refuted, b_fits = b->understood && !b->refuted;

	if (a_fits != b_fits)
		return a_fits;
	if (a->understood != b->understood)
		return a->understood > b->understood;
	if (a->understood)
		return false;
	return a->steps != b->steps ? a->steps > b->steps : count_fields(a) > count_fields(b);
}

static struct candidate try_separators(const struct trace_format *format,
				       const struct trace_options *options,
				       const struct trace_lines *lines)
{
	struct candidate best = {};

	for (const char *separator = format->separators; *separator; separator++) {
		struct candidate candidate = {
			.parser = { .format = format, .separator = *separator },
			.body = *lines,
		};

		try_format(&candidate, options);
		if (separator == format->separators || is_better(&candidate, &best))
			best = candidate;
	}
	return best;
}

/* No layout will help a file whose numbers are rounded, so the user should know now. */
static void report_rounding(const char *name, struct trace_lines lines, char separator)
{
	struct trace_row row;
	const char *line;
	size_t length;
	u64 value;

	while ((line = trace_next_line(&lines, &length))) {
		trace_split(line, separator, &row);
		for (const struct trace_field *f = row.fields; f < row.fields + row.filled; f++) {
			if (trace_parse_whole(f, separator, &value) != TRACE_NUMBER_ROUNDED ||
			    !memchr(f->text, '+', f->length))
				continue;
			notice("%s:%llu: besides, '%s' %s", name, lines.number,
			       trace_excerpt(f->text, f->length).text,
			       trace_number_fault_text(TRACE_NUMBER_ROUNDED));
			return;
		}
	}
}

static int report_unknown(const char *name, const struct candidate *nearest,
			  const struct trace_lines *all)
{
	struct trace_lines lines = nearest->body.next == all->end ? *all : nearest->body;
	const char *line;
	size_t length;

	do
		line = trace_next_line(&lines, &length);
	while (line && trace_is_filler(line));

	if (memchr(all->next, '\0', all->end - all->next))
		notice("%s: this is binary data, not text (for blktrace's, run blkparse)", name);
	else if (!line || (nearest->header && nearest->body.next == all->end))
		notice("%s: there are no requests in it", name);
	else if (length > TRACE_MAX_LINE)
		notice("%s:%llu: the line is longer than the limit of %d bytes", name, lines.number,
		       TRACE_MAX_LINE);
	else
		notice("%s:%llu: cannot tell the format of '%s'; give --format or --columns", name,
		       lines.number, trace_excerpt(line, length).text);
	if (nearest->steps > 1 && !nearest->understood)
		notice("%s:%llu: if it is %s, %s", name, lines.number, nearest->parser.format->name,
		       nearest->parser.cause);
	report_rounding(name, *all, nearest->parser.separator);
	return -1;
}

/* "1," and "0," pass for a list of pages, but are more likely modes that have lost theirs. */
static bool has_only_modes(const struct candidate *candidate)
{
	struct trace_lines lines = candidate->body;
	struct trace_row row;
	const char *line;
	size_t length;

	if (width_of(&candidate->parser) != 1)
		return false;
	while ((line = trace_next_line(&lines, &length))) {
		if (trace_is_filler(line))
			continue;
		trace_split(line, candidate->parser.separator, &row);
		if (row.fields[0].length != 1 || !strchr("01", row.fields[0].text[0]) ||
		    strcspn(line, ", \t\n") == length)
			return false;
	}
	return true;
}

static int choose_format(const char *name, const struct trace_options *options,
			 const struct trace_lines *lines, struct candidate *best)
{
	const struct trace_format *rival = NULL;

	*best = try_separators(trace_formats, options, lines);
	for (const struct trace_format *format = trace_formats + 1; format->name; format++) {
		struct candidate candidate = try_separators(format, options, lines);

		if (is_better(&candidate, best)) {
			*best = candidate;
			rival = NULL;
		} else if (!is_better(best, &candidate) && !best->header) {
			/* Formats that agree with one header read the same columns. */
			rival = format;
		}
	}
	if (!best->understood || 2 * best->understood < best->tried)
		return report_unknown(name, best, lines);
	if (has_only_modes(best)) {
		notice("%s:%llu: the page column is empty; for pages 0 and 1, give --format %s",
		       name, best->body.number + 1, best->parser.format->name);
		return -1;
	}
	if (!rival)
		return 0;
	notice("%s:%llu: this could be %s or %s; say which with --format", name,
	       best->body.number + 1, best->parser.format->name, rival->name);
	return -1;
}

/* Lets the parser see all the lines at hand before it reads the first. */
static void learn(struct trace_parser *parser, struct trace_lines lines)
{
	struct trace_parser scout = *parser;
	const char *line;
	size_t length;

	while ((line = trace_next_line(&lines, &length)))
		is_understood(&scout, line, length);
	parser->format->learn(parser, &scout);
}

int trace_detect(const char *name, const struct trace_options *options, struct trace_lines *lines,
		 struct trace_parser *parser, struct trace_preamble *preamble)
{
	const struct trace_format *format = &trace_format_columns;
	struct candidate best;

	if (options->format)
		format = trace_format_find(options->format);
	if (!format)
		return -1;
	if (options->format || options->columns)
		best = try_separators(format, options, lines);
	else if (choose_format(name, options, lines, &best))
		return -1;
	if (best.refuted) {
		notice("%s:%llu: %s; describe the table with --columns", name, best.header_number,
		       best.parser.cause);
		return -1;
	}

	*parser = best.parser;
	preamble->header_length = best.header_length;
	if (best.header)
		memcpy(preamble->header, best.header, best.header_length);
	/* Above no request there is no title, only lines that are not in the format. */
	if (best.understood || best.header) {
		*lines = best.body;
		preamble->title_lines = best.title_lines;
		preamble->last_title = best.last_title;
	}
	if (parser->format->learn)
		learn(parser, *lines);
	return 0;
}
