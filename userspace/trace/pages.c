// SPDX-License-Identifier: GPL-2.0-only
/* The short cut for "17", "1,8550" and "8550,1". Whatever it leaves, table.c reads. */
#include "digits.h"
#include "format.h"

bool trace_has_plain_pages(const struct trace_parser *parser)
{
	const struct trace_column *columns = parser->table.layout.columns;
	const struct trace_column *op = &columns[TRACE_ROLE_OP];
	u32 width = op->number ? 2 : 1;

	return columns[TRACE_ROLE_PAGE].number && (!op->number || op->unit == TRACE_CODE_WRITE1) &&
	       trace_layout_width(&parser->table.layout) == width && !parser->timed &&
	       !trace_layout_has_devices(&parser->table.layout) &&
	       parser->table.min_fields == width;
}

/* Returns what follows a number of up to 15 digits, which is below 2^52, or NULL. */
static inline const char *take_page(const char *text, u64 *page)
{
	unsigned int count = trace_load_digits(text, page);

	if (count == 8)
		while (count < 15 && trace_is_digit(text[count]))
			*page = *page * 10 + (text[count++] - '0');
	return count ? text + count : NULL;
}

size_t trace_read_plain_pages(const struct trace_parser *parser, struct trace_lines *lines,
			      struct trace_request *requests, size_t room)
{
	const u32 op_column = parser->table.layout.columns[TRACE_ROLE_OP].number;
	const char *line = lines->next, *end = lines->end, separator = parser->separator;
	size_t count;

	for (count = 0; count < room && line < end; count++) {
		const char *at = line;
		char flag = '0';
		u64 page;

		if (op_column == 1) {
			flag = at[0];
			if (at[1] != separator)
				break;
			at += 2;
		}
		at = take_page(at, &page);
		if (at && op_column == 2) {
			flag = at[1];
			if (at[0] != separator)
				break;
			at += 2;
		}
		if (!at || (flag | 1) != '1' || *at != '\n')
			break;
		requests[count] = (struct trace_request){
			.offset = page << CFLRU_BLOCK_SHIFT,
			.length = CFLRU_BLOCK_SIZE,
			.op = flag == '1' ? TRACE_WRITE : TRACE_READ,
		};
		line = at + 1;
	}
	lines->next = line;
	lines->number += count;
	return count;
}
