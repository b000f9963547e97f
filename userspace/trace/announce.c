// SPDX-License-Identifier: GPL-2.0-only
#include "announce.h"
#include "cli/error.h"
#include "header.h"

static void describe_table(FILE *text, const struct trace_parser *parser)
{
	const struct trace_layout *layout = &parser->table.layout;
	const struct trace_column *columns = layout->columns;

	if (parser->format == &trace_format_header) {
		fprintf(text, ", by its header: --columns %s%s", trace_layout_format(layout).text,
			columns[TRACE_ROLE_OP].number ? "" : ", all reads");
		return;
	}
	if (parser->table.time_guessed)
		fprintf(text, ", time in %s",
			trace_unit_name(TRACE_ROLE_TIME, columns[TRACE_ROLE_TIME].unit));
	if (columns[TRACE_ROLE_OFFSET].number)
		fprintf(text, ", offsets in %s, sizes in %s",
			trace_unit_name(TRACE_ROLE_OFFSET, columns[TRACE_ROLE_OFFSET].unit ?: 1),
			trace_unit_name(TRACE_ROLE_SIZE, columns[TRACE_ROLE_SIZE].unit ?: 1));
}

/* One of them may separate devices under a name that is not known. */
static void list_unknown_columns(const char *name, const struct trace_parser *parser,
				 const struct trace_preamble *preamble)
{
	struct trace_row header;

	trace_split(preamble->header, parser->separator, &header);
	for (u32 i = 0; i < header.filled; i++) {
		const struct trace_field *field = &header.fields[i];
		/* "t" is known as the name of an op. */
		bool time = field->length == 1 && tolower((unsigned char)*field->text) == 't';

		if (field->length && (time || !trace_name_is_known(field)) &&
		    trace_layout_role(&parser->table.layout, i + 1) == TRACE_NR_ROLES)
			notice("%s: column %u, '%s', is not read; is it %s=%u of --columns?", name,
			       i + 1, trace_excerpt(field->text, field->length).text,
			       time ? "time" : "device", i + 1);
	}
}

void trace_announce(const char *name, const struct trace_parser *parser,
		    const struct trace_preamble *preamble, u32 files)
{
	bool by_header = parser->format == &trace_format_header;
	const char *title = preamble->last_title.text;
	u32 titles = preamble->title_lines;
	size_t size;
	char *detail;
	FILE *text = need(open_memstream(&detail, &size));

	if (parser->events.counted)
		fprintf(text, ", %c events", trace_event_letter(parser->events.counted));
	if (files > 1)
		fprintf(text, ", from the files of %u processors", files);
	if (parser->format->binary == &trace_oracle_general)
		fputs(", each request a read of one block", text);
	if (trace_is_table(parser))
		describe_table(text, parser);
	if (titles == 1 && !by_header)
		fprintf(text, ", below the heading '%s'", title);
	else if (titles > 1)
		fprintf(text, ", below %u headings, the last '%s'", titles, title);
	need(fclose(text) ? NULL : detail);
	notice("%s: reading as %s%s", name, parser->format->name, detail);
	free(detail);
	if (preamble->header_length && parser->format != &trace_format_columns &&
	    parser->format->header != TRACE_HEADER_CHECKED)
		list_unknown_columns(name, parser, preamble);
}
