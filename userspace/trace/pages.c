// SPDX-License-Identifier: GPL-2.0-only
/* The short cut for "17", "1,8550" and "8550,1". Whatever it leaves, table.c reads. */
#include <endian.h>

#include "format.h"

#define EACH_BYTE(byte) (0x0101010101010101ULL * (byte))

bool trace_has_plain_pages(const struct trace_parser *parser)
{
	const struct trace_column *columns = parser->table.layout.columns;
	const struct trace_column *op = &columns[TRACE_ROLE_OP];
	u32 width = op->number ? 2 : 1;

	return parser->format->parse == trace_parse_table && columns[TRACE_ROLE_PAGE].number &&
	       (!op->number || op->unit == TRACE_CODE_WRITE1) &&
	       trace_layout_width(&parser->table.layout) == width && !parser->timed &&
	       !trace_layout_has_devices(&parser->table.layout) &&
	       parser->table.min_fields == width;
}

/*
 * Reads up to eight digits at once, and returns how many. A loop would end at a
 * place that the processor cannot predict, on every line.
 */
static inline unsigned int load_digits(const char *text, u64 *value)
{
	unsigned int count;
	u64 word, others;

	memcpy(&word, text, sizeof(word));
	word = le64toh(word) ^ EACH_BYTE('0');
	/* A byte that is now above 9 has its top bit set, or gets it by the addition. */
	others = ((word + EACH_BYTE(0x80 - 10)) | word) & EACH_BYTE(0x80);
	count = others ? __builtin_ctzll(others) / 8 : 8;
	word = count ? word << (64 - 8 * count) : 0;
	/* Join neighbours: digits into pairs, pairs into fours, fours into eight. */
	word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ffULL;
	word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffffULL;
	*value = (u32)(word * 10000 + (word >> 32));
	return count;
}

/* Returns what follows a number of up to 15 digits, which is below 2^52, or NULL. */
static inline const char *take_page(const char *text, u64 *page)
{
	unsigned int count = load_digits(text, page);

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
