/* SPDX-License-Identifier: GPL-2.0-only */
/* Telling well-formed UTF-8 from other bytes. */
#ifndef CFLRU_CLI_UTF8_H
#define CFLRU_CLI_UTF8_H

#include "lib/portable.h"

#define UTF8_BOM "\xef\xbb\xbf"

/* Reads one character from the @size bytes at @start. Returns its length, or 0 if ill-formed. */
size_t utf8_decode(const char *start, size_t size, u32 *character);

/* The offset of the first byte that is not part of a character: the length, if all are. */
size_t utf8_span(const char *text);

#endif
