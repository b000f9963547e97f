/* SPDX-License-Identifier: GPL-2.0-only */
/* The chart of @count traces, as a file or a document. */
#ifndef CFLRU_REPORT_PLOT_H
#define CFLRU_REPORT_PLOT_H

#include "sim/result.h"

/* Returns an exit code, having said why if @path does not end in .svg, .png or .gp. */
int plot_check_name(const char *path);

/* Returns an exit code. */
int plot_save(const char *path, const struct sim_results *results, size_t count);

/* Returns an SVG document to be freed, or NULL. */
char *plot_svg(const struct sim_results *results, size_t count);

#endif
