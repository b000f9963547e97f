/* SPDX-License-Identifier: GPL-2.0-only */
/* Everything that is reported about a device, for CSV, JSON and Prometheus. */
#ifndef CFLRU_MONITOR_METRICS_H
#define CFLRU_MONITOR_METRICS_H

#include "view.h"
#include "sample.h"

enum metric_type {
	METRIC_TEXT,
	METRIC_STATE, /* an enum device_state, by name */
	METRIC_GAUGE,
	METRIC_COUNTER, /* only a reset makes it fall, and intervals show it as a rate */
	METRIC_FIGURE,
};

struct metric {
	const char *key; /* the kernel's, unless this is a figure */
	unsigned int kinds; /* a bit for each enum target_kind that has it */
	enum metric_type type;
	const char *help;
	double (*figure)(const struct view *view);

	/* For Prometheus, where the key lacks its unit or has one that is not a base unit. */
	const char *exported;
	double divisor;
};

/* Ends with a zeroed element. */
extern const struct metric metrics[];

bool metric_applies(const struct metric *metric, const struct target *target);

/* Target @index of the newest sample: as totals, or as @rates since the sample before. */
struct view view_of(const struct sampler *sampler, size_t index, bool rates);

#endif
