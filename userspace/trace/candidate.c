// SPDX-License-Identifier: GPL-2.0-only
#include "candidate.h"
#include "guess.h"
#include "preamble.h"

#define SAMPLE_LINES 200

bool trace_is_understood(struct trace_parser *scout, const char *line, size_t length)
{
	struct trace_record record;

	return trace_parse_line(scout, line, length, &record) != -EINVAL;
}

/* Where a format allows more fields, the first row shows how many: two joined rows have more. */
static void allow_more_fields(struct trace_candidate *candidate)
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

/* A command's name with blanks shows as more fields than the shortest row has. */
static void count_columns(struct trace_candidate *candidate)
{
	struct trace_parser *parser = &candidate->parser;
	struct trace_lines lines = candidate->body;
	struct trace_row row;
	const char *line;
	size_t length;

	while ((line = trace_next_line(&lines, &length))) {
		trace_split(line, parser->separator, &row);
		if (row.count >= parser->table.min_fields && !trace_is_filler(line) &&
		    trace_count_numbers(&row))
			parser->table.max_fields = min(parser->table.max_fields, row.count);
	}
}

static void score(struct trace_candidate *candidate)
{
	struct trace_parser scout = candidate->parser;
	struct trace_lines lines = candidate->body;
	const char *line;
	size_t length;

	while (candidate->tried < SAMPLE_LINES && (line = trace_next_line(&lines, &length))) {
		if (trace_is_filler(line))
			continue;
		candidate->understood += trace_is_understood(&scout, line, length);
		if (!candidate->tried++ && trace_is_table(&scout) && scout.format->width != 1 &&
		    !candidate->refuted) {
			candidate->steps = scout.table.steps;
			memcpy(candidate->parser.cause, scout.cause, sizeof(scout.cause));
		}
	}
}

/* A format that is only a guess must fit the data, in its own units or in others. */
static void fit(struct trace_candidate *candidate)
{
	struct trace_parser *parser = &candidate->parser;
	const struct trace_format *format = parser->format;
	struct trace_layout *layout = &parser->table.layout, other;
	struct trace_profile profile;
	const char *doubt = NULL;

	trace_profile(&profile, parser, candidate->body);
	if (format->doubt && !candidate->vouched)
		doubt = format->doubt(&profile);
	if (doubt) {
		candidate->refuted = true;
		trace_refuse(parser, 0, "this has the columns of %s, but %s", format->name, doubt);
	} else if (candidate->ambiguous) {
		trace_guess_units(&profile, layout, &other);
		trace_guess_units(&profile, &candidate->other, &other);
	} else {
		candidate->ambiguous = trace_guess_units(&profile, layout, &candidate->other);
	}
}

static void set_up_table(struct trace_candidate *candidate, const struct trace_options *options)
{
	struct trace_parser *parser = &candidate->parser;
	const struct trace_format *format = parser->format;
	struct trace_layout *layout = &parser->table.layout;

	trace_layout_parse(layout, format->columns ?: options->columns);
	for (int role = 0; role < TRACE_NR_ROLES; role++)
		layout->columns[role].stated &= options->format || options->columns;
	parser->table.min_fields = format->width ?: trace_layout_width(layout);
	parser->table.max_fields = format->width ?: TRACE_MAX_FIELDS;
	if (!format->width && trace_joins_command(parser))
		count_columns(candidate);
}

static void try_separator(struct trace_candidate *candidate, const struct trace_options *options)
{
	struct trace_parser *parser = &candidate->parser;
	const struct trace_format *format = parser->format;
	bool by_names = format->header == TRACE_HEADER_ALONE;

	if (by_names && !trace_take_names(candidate)) {
		candidate->refuted = true;
		return;
	}
	if (!by_names && format->parse == trace_parse_table)
		set_up_table(candidate, options);
	parser->timed = parser->table.layout.columns[TRACE_ROLE_TIME].number;
	trace_find_body(candidate);
	if (candidate->header)
		candidate->refuted = !trace_apply_header(candidate, options->format);
	else if (format->header == TRACE_HEADER_NEEDED && !options->format)
		return;
	if (candidate->refuted && format->header != TRACE_HEADER_CHECKED)
		return;
	if (format->more_fields && !trace_joins_command(parser))
		allow_more_fields(candidate);
	score(candidate);
	if (trace_is_table(parser) && candidate->understood && !candidate->refuted &&
	    (by_names || !(options->format || options->columns)))
		fit(candidate);
}

/* With nothing understood, the separator that gives the most fields gives the best message. */
static u32 count_fields(const struct trace_candidate *candidate)
{
	struct trace_row row;

	if (candidate->body.next == candidate->body.end)
		return 0;
	trace_split(candidate->body.next, candidate->parser.separator, &row);
	return row.filled;
}

bool trace_is_better(const struct trace_candidate *a, const struct trace_candidate *b)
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

void trace_try_format(struct trace_candidate *best, const struct trace_format *format,
		      const struct trace_options *options, const struct trace_lines *lines)
{
	for (const char *separator = format->separators; *separator; separator++) {
		struct trace_candidate candidate = {
			.parser = { .format = format, .separator = *separator },
			.body = *lines,
		};

		try_separator(&candidate, options);
		if (separator == format->separators || trace_is_better(&candidate, best))
			*best = candidate;
	}
}
