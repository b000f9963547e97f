// SPDX-License-Identifier: GPL-2.0-only
#include "guess.h"
#include "header.h"
#include "preamble.h"

#define MAX_TITLE_LINES 50

static u32 width_of(const struct trace_parser *parser)
{
	return parser->format->width ?: parser->table.min_fields;
}

/* A header has no numbers, is split by the table's separator, and has a name that is known. */
static u32 rate_as_header(const struct trace_parser *parser, const struct trace_row *row)
{
	u32 known;

	if (!trace_is_table(parser) || trace_count_numbers(row) ||
	    row->filled < min(width_of(parser), 2U))
		return 0;
	known = trace_known_names(row);
	/* Any sentence splits at its blanks, and may have one such word. */
	return known == 1 && parser->separator == TRACE_BLANKS && row->filled > 2 ? 0 : known;
}

/* A header may be commented out. Returns where its names begin. */
static const char *skip_comment_mark(const char *line)
{
	return line[0] == '#' && line[1] == ' ' ? line + 2 : line;
}

static bool resembles_request(const struct trace_candidate *candidate, const struct trace_row *row)
{
	const struct trace_parser *parser = &candidate->parser;
	const struct trace_column *op = &parser->table.layout.columns[TRACE_ROLE_OP];
	u32 numbers = trace_count_numbers(row), width = width_of(parser);
	struct trace_record record = {};

	if (trace_is_digit(row->fields[0].text[0]) || 2 * numbers >= width)
		return true;
	if (op->number && op->number <= row->count && numbers &&
	    trace_op_of_field(&row->fields[op->number - 1], op->unit, parser->separator, &record))
		return true;
	return numbers &&
	       (candidate->header || (parser->separator != TRACE_BLANKS && row->count >= width));
}

void trace_find_body(struct trace_candidate *candidate)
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
		const char *names;

		if (length > TRACE_MAX_LINE ||
		    (!filler && trace_is_understood(&scout, line, length)))
			return;
		names = skip_comment_mark(line);
		trace_split(names, scout.separator, &row);
		titles += !filler;
		rating = rate_as_header(&scout, &row);
		/* A comment is a header only if all its words are known. */
		if (rating >= best && (!filler || rating == row.filled)) {
			best = rating;
			candidate->header = names;
			candidate->header_length = length - (names - line);
			candidate->header_number = lines.number;
			/* "Rows,200" is no damaged request if a header comes after it. */
			suspect &= titles > 10;
		} else if (!filler && resembles_request(candidate, &row)) {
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

/* Returns whether a format that has its columns in fixed places agrees with @header. */
static bool check_header(struct trace_candidate *candidate, const struct trace_row *header)
{
	struct trace_parser *parser = &candidate->parser;
	const struct trace_format *format = parser->format;
	struct trace_layout *layout = &parser->table.layout;
	int role;

	/* With more columns allowed, most tables would pass for a list of pages. */
	if (width_of(parser) > 2)
		parser->table.max_fields = max(parser->table.max_fields, header->filled);
	candidate->vouched = format->names && trace_header_is(header, format->names);
	if (candidate->vouched)
		return true;
	role = trace_header_conflict(header, layout);
	if (role >= 0)
		return trace_refuse(parser, false,
				    "the header says that column %u is not the %s of %s",
				    layout->columns[role].number, trace_role_names[role],
				    format->name);
	trace_header_state_units(header, layout);
	return true;
}

static bool follow_header(struct trace_parser *parser, const struct trace_row *header, bool named)
{
	struct trace_layout *layout = &parser->table.layout, usual = *layout;
	int role = trace_header_follow(header, layout);

	if (role >= 0)
		return trace_refuse(parser, false, "the header has no %s column",
				    trace_role_names[role]);
	parser->table.min_fields = trace_layout_width(layout);
	parser->table.max_fields = header->count;
	if (named || !layout->columns[TRACE_ROLE_OFFSET].number)
		return true;
	for (role = 0; role < TRACE_NR_ROLES; role++)
		if (layout->columns[role].unit != usual.columns[role].unit)
			return trace_refuse(parser, false, "the header's %s is not that of %s",
					    trace_role_names[role], parser->format->name);
	return true;
}

bool trace_apply_header(struct trace_candidate *candidate, bool named)
{
	struct trace_parser *parser = &candidate->parser;
	enum trace_header_use use = parser->format->header;
	struct trace_row header;
	u32 lost;

	if (use == TRACE_HEADER_IGNORED)
		return true;
	trace_split(candidate->header, parser->separator, &header);
	if (use == TRACE_HEADER_CHECKED) {
		if (width_of(parser) == 1 && header.filled > 1)
			return trace_refuse(parser, named, "the header names more than a page");
		/* A format that is named has its columns where it has them. */
		if (!check_header(candidate, &header))
			return named;
	} else if (use != TRACE_HEADER_ALONE) {
		candidate->vouched = follow_header(parser, &header, named);
		if (!candidate->vouched)
			return false;
	}
	lost = trace_header_lost_device(&header, &parser->table.layout);
	return !lost || trace_refuse(parser, named, "column %u separates devices too", lost);
}

/* Sets @header to the first line that names the columns of a request. Returns whether. */
static bool find_names(struct trace_candidate *candidate, struct trace_lines *lines,
		       struct trace_row *header)
{
	struct trace_parser *parser = &candidate->parser;
	const char *line;
	size_t length;

	while (lines->number < MAX_TITLE_LINES && (line = trace_next_line(lines, &length))) {
		if (length > TRACE_MAX_LINE)
			break;
		trace_split(skip_comment_mark(line), parser->separator, header);
		if (!trace_count_numbers(header) &&
		    trace_header_layout(header, &parser->table.layout)) {
			candidate->header_number = lines->number;
			return true;
		}
	}
	return false;
}

/* A column "command" names a program, unless it holds codes. */
static bool commands_may_be_ops(const struct trace_profile *profile,
				const struct trace_layout *layout)
{
	const struct trace_tally *commands;

	if (!layout->columns[TRACE_ROLE_COMMAND].number)
		return false;
	commands = trace_tally_of(profile, layout, TRACE_ROLE_COMMAND);
	return trace_is_most(commands->scsi_codes, profile->rows) ||
	       trace_is_most(commands->numbers, profile->rows);
}

bool trace_take_names(struct trace_candidate *candidate)
{
	struct trace_parser *parser = &candidate->parser;
	struct trace_layout *layout = &parser->table.layout;
	struct trace_column *columns = layout->columns;
	struct trace_lines lines = candidate->body;
	struct trace_profile profile;
	struct trace_row header;
	bool vague;

	if (!find_names(candidate, &lines, &header))
		return trace_refuse(parser, false,
				    "no header names an offset and a size, or a page");
	if (columns[TRACE_ROLE_OFFSET].number && columns[TRACE_ROLE_SIZE].number) {
		columns[TRACE_ROLE_PAGE] = (struct trace_column){};
	} else {
		/* A page with a size may be a run of pages, which no layout can say. */
		if (columns[TRACE_ROLE_SIZE].number)
			return trace_refuse(parser, false, "the header has a size, but no offset");
		columns[TRACE_ROLE_OFFSET] = (struct trace_column){};
	}
	parser->table.min_fields = 1;
	parser->table.max_fields = header.count;
	trace_profile(&profile, parser, lines);
	/* Rows that are wider than the header are damaged, and must not supply a column. */
	profile.width = min(profile.width, header.filled);
	if (columns[TRACE_ROLE_TIME].number &&
	    !trace_tally_of(&profile, layout, TRACE_ROLE_TIME)->numbers)
		columns[TRACE_ROLE_TIME] = (struct trace_column){};
	vague = trace_known_names(&header) < header.filled || commands_may_be_ops(&profile, layout);
	if (columns[TRACE_ROLE_EVENT].number) {
		const struct trace_tally *events = trace_tally_of(&profile, layout,
								  TRACE_ROLE_EVENT);

		if (events->actions <= events->op_words) {
			columns[TRACE_ROLE_EVENT] = (struct trace_column){};
			vague = true;
		}
	}
	trace_guess_device(&profile, layout);
	candidate->ambiguous = trace_guess_op(&profile, layout, &candidate->other);
	if (!columns[TRACE_ROLE_OP].number && vague)
		return trace_refuse(parser, false,
				    "the header does not say which column is the op");
	/* Between blanks, a missing field would move all those after it. */
	parser->table.min_fields = parser->separator == TRACE_BLANKS ? header.filled :
								       trace_layout_width(layout);
	return true;
}
