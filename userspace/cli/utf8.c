// SPDX-License-Identifier: GPL-2.0-only
#include "utf8.h"

size_t utf8_decode(const char *start, size_t size, u32 *character)
{
	const unsigned char *text = (const unsigned char *)start;
	static const u32 lowest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t length = 8 - fls(*text ^ 0xff), i;
	u32 code = *text & (0x7f >> length);

	*character = code;
	if (!length)
		return 1;
	if (length == 1 || length > min_t(size_t, size, 4))
		return 0;
	for (i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text[i] & 0x3f);
	}
	*character = code;
	return code < lowest[length] || code > 0x10ffff || code >> 11 == 0x1b ? 0 : length;
}

size_t utf8_span(const char *text)
{
	size_t span = 0, length;
	u32 character;

	while (text[span] && (length = utf8_decode(text + span, SIZE_MAX, &character)))
		span += length;
	return span;
}
