/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CFLRU_REPORT_HTML_H
#define CFLRU_REPORT_HTML_H

#include "sim/result.h"

/* Writes the pictures and tables of @count traces as one page. Returns an exit code. */
int html_save(const char *path, const struct sim_results *results, size_t count, u32 write_cost);

#endif
