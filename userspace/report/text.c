// SPDX-License-Identifier: GPL-2.0-only
#include <locale.h>
#include <wchar.h>
#include <wctype.h>

#include "cli/error.h"
#include "text.h"

char *text_printable(const char *text)
{
	/* Where there is no such locale, uselocale() changes nothing. */
	locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), before = uselocale(utf8);
	char *copy = need(strdup(text)), *c = copy;

	while (*c) {
		mbstate_t state = {};
		wchar_t letter = 0;
		ssize_t length = (ssize_t)mbrtowc(&letter, c, strnlen(c, MB_LEN_MAX), &state);

		if (length > 0 && iswprint(letter))
			c += length;
		else
			*c++ = '?';
	}
	uselocale(before);
	if (utf8)
		freelocale(utf8);
	return copy;
}
