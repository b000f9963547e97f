/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing scripts for gnuplot, and running it. */
#ifndef CFLRU_REPORT_GNUPLOT_H
#define CFLRU_REPORT_GNUPLOT_H

#include "lib/portable.h"

/* Writes @text as a string in which gnuplot expands and runs nothing. */
void gnuplot_quote(FILE *script, const char *text);

/* Runs @script. What it prints is returned, ended by a 0 and to be freed; or NULL on failure. */
char *gnuplot_run(const char *script, size_t *size);

#endif
