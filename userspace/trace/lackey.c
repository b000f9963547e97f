// SPDX-License-Identifier: GPL-2.0-only
/* The memory traces of "valgrind --tool=lackey --trace-mem=yes": " S 1fff000528,8". */
#include "format.h"

/* Valgrind's own lines begin with "==PID==", "--PID--" or "**PID**". */
static bool is_commentary(const struct trace_field *first)
{
	const char *text = first->text;

	return first->length > 4 && text[0] && strchr("=-*", text[0]) && text[1] == text[0] &&
	       trace_is_digit(text[2]);
}

int trace_parse_lackey(struct trace_parser *parser, const struct trace_row *row,
		       struct trace_record *record)
{
	const struct trace_field *kind = &row->fields[0], *access = &row->fields[1];
	struct trace_field address = {}, size = {};
	enum trace_number_fault fault;
	const char *comma;

	/* --trace-superblocks adds "SB ADDRESS". */
	if (is_commentary(kind) || (row->count == 2 && trace_field_is(kind, "sb")))
		return 0;
	comma = row->count == 2 ? memchr(access->text, ',', access->length) : NULL;
	if (!comma)
		return trace_refuse(parser, -EINVAL, "the line is not 'KIND ADDRESS,SIZE'");
	if (trace_field_is(kind, "s") || trace_field_is(kind, "m"))
		record->op = TRACE_WRITE;
	else if (!trace_field_is(kind, "i") && !trace_field_is(kind, "l"))
		return trace_refuse_field(parser, "kind", kind, "is not I, L, S or M");

	address.text = access->text;
	address.length = comma - access->text;
	size.text = comma + 1;
	size.length = access->length - address.length - 1;
	fault = trace_parse_hex(&address, &record->offset);
	if (fault)
		return trace_refuse_number(parser, "address", &address, fault);
	return trace_get_scaled(parser, "size", &size, 1, &record->length) ?: 1;
}
