/* SPDX-License-Identifier: GPL-2.0-only */
/* Names as they are shown in tables, pictures and pages. */
#ifndef CFLRU_REPORT_TEXT_H
#define CFLRU_REPORT_TEXT_H

#include "lib/portable.h"

/* Returns a copy, to be freed, with a ? for each byte that is not printable UTF-8. */
char *text_printable(const char *text);

#endif
