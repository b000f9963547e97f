// SPDX-License-Identifier: GPL-2.0-only
#include "lib/portable.h"
#include "utf8.h"

/* The length of the well-formed UTF-8 character at @text, or 0. */
static size_t utf8_length(const unsigned char *text)
{
	static const u32 lowest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t length = 8 - fls(*text ^ 0xff), i;
	u32 code = *text & (0x7f >> length);

	if (!length)
		return 1;
	if (length == 1 || length > 4)
		return 0;
	for (i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text[i] & 0x3f);
	}
	return code < lowest[length] || code > 0x10ffff || code >> 11 == 0x1b ? 0 : length;
}

size_t utf8_span(const char *text)
{
	size_t span = 0, length;

	while (text[span] && (length = utf8_length((const unsigned char *)text + span)))
		span += length;
	return span;
}
