/* SPDX-License-Identifier: GPL-2.0-only */
/* The newest sample, on standard output: as totals, or as @rates since the one before. */
#ifndef CFLRU_MONITOR_PRINT_H
#define CFLRU_MONITOR_PRINT_H

#include "cli/output.h"
#include "sample.h"

/* For people: a table of the caches and one of the flash devices. */
void print_tables(const struct sampler *sampler, bool rates);

/* What a reader of those tables must not miss, or would misread. */
void print_remarks(const struct sampler *sampler);

/* Every metric, as CSV or JSON. */
void print_csv_or_json(const struct sampler *sampler, bool rates, enum output_format format,
		       bool continued);

void print_prometheus(const struct sampler *sampler);

#endif
