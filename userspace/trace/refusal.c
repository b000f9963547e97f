// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "guess.h"
#include "header.h"
#include "refusal.h"

/* Titles are not among the last lines at hand, and so many of those show the separator. */
#define LAST_LINES 3

/* The separator that gives the last lines the most fields. */
static char guess_separator(const struct trace_lines *all)
{
	struct trace_lines lines = *all;
	const char *last[LAST_LINES] = {}, *line;
	u32 count = 0, most = 0;
	char best = ',';
	size_t length;

	while ((line = trace_next_line(&lines, &length)))
		if (!trace_is_filler(line))
			last[count++ % LAST_LINES] = line;
	for (const char *separator = trace_format_columns.separators; *separator; separator++) {
		struct trace_row row;
		u32 fields = 0;

		for (u32 i = 0; i < min_t(u32, count, LAST_LINES); i++) {
			trace_split(last[i], *separator, &row);
			for (u32 j = 0; j < row.filled; j++)
				fields += !!row.fields[j].length;
			/* Two tabs in a row are padding, and no empty field. */
			if (*separator == '\t' &&
			    memmem(last[i], strcspn(last[i], "\n"), "\t\t", 2))
				fields = 0;
		}
		if (fields > most) {
			most = fields;
			best = *separator;
		}
	}
	return best;
}

/* Takes the lines that have no number off @lines, and sets @layout to what one of them names. */
static void take_header(struct trace_lines *lines, char separator, struct trace_layout *layout)
{
	struct trace_lines rest = *lines;
	struct trace_row row;
	const char *line;
	size_t length;

	while ((line = trace_next_line(&rest, &length))) {
		trace_split(line, separator, &row);
		if (!trace_is_filler(line) && trace_count_numbers(&row))
			return;
		if (!trace_is_filler(line) && trace_known_names(&row))
			trace_header_layout(&row, layout);
		*lines = rest;
	}
}

static void suggest_columns(const struct trace_lines *all)
{
	struct trace_parser parser = { .separator = guess_separator(all) };
	struct trace_layout *layout = &parser.table.layout;
	struct trace_lines lines = *all;
	struct trace_profile profile;
	bool unused = false;

	take_header(&lines, parser.separator, layout);
	if (layout->columns[TRACE_ROLE_PAGE].number) {
		layout->columns[TRACE_ROLE_OFFSET] = (struct trace_column){};
		layout->columns[TRACE_ROLE_SIZE] = (struct trace_column){};
	}
	trace_profile(&profile, &parser, lines);
	if (!trace_guess_rest(&profile, layout)) {
		notice("describe a table as in: --columns time=1,op=2,offset=3:sectors,size=4");
		return;
	}
	notice("a guess, to check before you trust it: --columns %s",
	       trace_layout_format(layout).text);
	for (u32 number = 1; number <= profile.width; number++)
		unused |= trace_layout_role(layout, number) == TRACE_NR_ROLES;
	if (unused && !trace_layout_has_devices(layout))
		notice("if one of the other columns tells devices apart, add device=COLUMN");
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

int trace_refuse_unknown(const char *name, const struct trace_candidate *nearest,
			 const struct trace_lines *all)
{
	struct trace_lines lines = nearest->body.next == all->end ? *all : nearest->body;
	const char *line;
	size_t length;

	do
		line = trace_next_line(&lines, &length);
	while (line && trace_is_filler(line));

	if (memchr(all->next, '\0', all->end - all->next))
		return fail(-1, "%s: this is binary data, in none of the formats that are known",
			    name);
	if (!line || (nearest->header && nearest->body.next == all->end))
		return fail(-1, "%s: there are no requests in it", name);
	if (length > TRACE_MAX_LINE)
		return fail(-1, "%s:%llu: the line is longer than the limit of %d bytes", name,
			    lines.number, TRACE_MAX_LINE);
	notice("%s:%llu: cannot tell the format of '%s'; give --format or --columns", name,
	       lines.number, trace_excerpt(line, length).text);
	if (nearest->steps > 1 && !nearest->understood)
		notice("%s:%llu: if it is %s, %s", name, lines.number, nearest->parser.format->name,
		       nearest->parser.cause);
	suggest_columns(all);
	report_rounding(name, *all, guess_separator(all));
	return -1;
}

int trace_refuse_refuted(const char *name, const struct trace_candidate *candidate,
			 const struct trace_lines *all)
{
	notice("%s:%llu: %s; describe the table with --columns", name,
	       candidate->header_number ?: candidate->body.number + 1, candidate->parser.cause);
	suggest_columns(all);
	return -1;
}

static void offer(const struct trace_parser *parser, const struct trace_layout *layout)
{
	if (trace_is_table(parser))
		notice("  --columns %s", trace_layout_format(layout).text);
	else
		notice("  --format %s", parser->format->name);
}

int trace_refuse_ambiguous(const char *name, const struct trace_candidate *best,
			   const struct trace_candidate *rival)
{
	const struct trace_parser *parser = &best->parser;

	if (rival)
		notice("%s:%llu: this could be %s or %s; say which with --format, or give one of:",
		       name, best->body.number + 1, parser->format->name,
		       rival->parser.format->name);
	else
		notice("%s:%llu: two readings of this table make sense; give one of:", name,
		       best->body.number + 1);
	offer(parser, &parser->table.layout);
	if (rival)
		offer(&rival->parser, &rival->parser.table.layout);
	else
		offer(parser, &best->other);
	return -1;
}
