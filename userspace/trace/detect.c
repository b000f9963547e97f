// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: Detection
 *
 * Each format, with each separator, is tried on the first lines by the parser
 * that would read them. The one that understands the most wins, if that is at
 * least half and no other format does as well. So a damaged line does not hide
 * the format, and is reported in that format's terms.
 *
 * A table must also fit its header and its data, which may change its units. If
 * no format does, the names in the header give the layout. Where two readings
 * make sense, the user has to choose.
 *
 * A line above the first request is a title only if it does not look like a
 * request: a damaged first line must not go unnoticed.
 */
#include "cli/error.h"
#include "detect.h"
#include "guess.h"
#include "header.h"
#include "refusal.h"

/* "1," and "0," pass for a list of pages, but are more likely modes that have lost theirs. */
static bool has_only_modes(const struct trace_candidate *candidate)
{
	struct trace_lines lines = candidate->body;
	struct trace_row row;
	const char *line;
	size_t length;

	if (candidate->parser.format->width != 1)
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

static bool fits(const struct trace_candidate *candidate)
{
	return trace_understands_most(candidate) && !candidate->refuted;
}

/* Sets @best to the format that does best. Returns whether @rival does as well. */
static bool try_formats(const struct trace_options *options, const struct trace_lines *lines,
			struct trace_candidate *best, struct trace_candidate *rival)
{
	struct trace_candidate candidate;
	bool tie = false;

	trace_try_format(best, trace_formats, options, lines);
	for (const struct trace_format *format = trace_formats + 1; format->name; format++) {
		if (format->binary)
			continue;
		trace_try_format(&candidate, format, options, lines);
		if (trace_is_better(&candidate, best)) {
			*best = candidate;
			tie = false;
		} else if (!trace_is_better(best, &candidate) && !best->header) {
			/* Formats that agree with one header read the same columns. */
			*rival = candidate;
			tie = true;
		}
	}
	return tie;
}

static int choose_format(const char *name, const struct trace_options *options,
			 const struct trace_lines *lines, struct trace_candidate *best)
{
	struct trace_candidate rival;
	bool tie = try_formats(options, lines, best, &rival);

	if (!fits(best)) {
		trace_try_format(&rival, &trace_format_header, options, lines);
		/* A header that names the columns gives the best message, too. */
		if (rival.header_number && (rival.tried || rival.refuted)) {
			*best = rival;
			return 0;
		}
		return trace_understands_most(best) ? 0 : trace_refuse_unknown(name, best, lines);
	}
	if (has_only_modes(best)) {
		notice("%s:%llu: the page column is empty; for pages 0 and 1, give --format %s",
		       name, best->body.number + 1, best->parser.format->name);
		return -1;
	}
	return tie ? trace_refuse_ambiguous(name, best, &rival) : 0;
}

/* The user's own choice stands, but gets a warning where the header or the data disagree. */
static void question_choice(const char *name, const struct trace_candidate *chosen)
{
	struct trace_layout likely = chosen->parser.table.layout, other;
	struct trace_column *size = &likely.columns[TRACE_ROLE_SIZE];
	u64 unit = size->unit ?: 1;
	struct trace_profile profile;
	struct trace_row header;
	u32 lost;

	if (chosen->header) {
		trace_split(chosen->header, chosen->parser.separator, &header);
		lost = trace_header_lost_device(&header, &likely);
		if (lost)
			notice("%s: column %u names devices, but is not read", name, lost);
	}
	if (!size->number || unit > TRACE_SECTOR_SIZE)
		return;
	size->stated = false;
	trace_profile(&profile, &chosen->parser, chosen->body);
	trace_guess_units(&profile, &likely, &other);
	if (size->unit != unit)
		notice("%s: the sizes are read as %s, but look like %s", name,
		       trace_unit_name(TRACE_ROLE_SIZE, unit),
		       trace_unit_name(TRACE_ROLE_SIZE, size->unit));
}

/* Lets the parser see all the lines at hand before it reads the first. */
static void learn(struct trace_parser *parser, struct trace_lines lines)
{
	struct trace_parser scout = *parser;
	const char *line;
	size_t length;

	while ((line = trace_next_line(&lines, &length)))
		trace_is_understood(&scout, line, length);
	parser->format->learn(parser, &scout);
}

int trace_detect(const char *name, const struct trace_options *options, struct trace_lines *lines,
		 struct trace_parser *parser, struct trace_preamble *preamble)
{
	const struct trace_format *format = &trace_format_columns;
	struct trace_candidate best;

	if (options->format)
		format = trace_format_find(options->format);
	if (!format)
		return -1;
	if (options->format || options->columns)
		trace_try_format(&best, format, options, lines);
	else if (choose_format(name, options, lines, &best))
		return -1;
	if (best.refuted)
		return trace_refuse_refuted(name, &best, lines);
	if (best.ambiguous)
		return trace_refuse_ambiguous(name, &best, NULL);
	if ((options->format || options->columns) && !options->quiet && best.understood)
		question_choice(name, &best);

	*parser = best.parser;
	preamble->header_length = best.header_length;
	if (best.header)
		memcpy(preamble->header, best.header, best.header_length + 1);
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
