/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading the counters, once or again and again. Functions return exit codes. */
#ifndef CFLRU_MONITOR_SAMPLE_H
#define CFLRU_MONITOR_SAMPLE_H

#include "device/target.h"

struct sampler {
	const char *name; /* NULL for all devices */
	const char *debugfs; /* where to read, with no fallback; NULL to choose */
	u32 endurance; /* of flash that states none */

	struct targets now;
	struct targets before;
	double taken_at;
	double seconds; /* from @before to @now; 0 after the first sample */
};

/* Reads the value of --endurance, which may be NULL. */
int sampler_set_endurance(struct sampler *sampler, const char *text);

/* Reads the values of --interval and --count. A result whose text is NULL is left alone. */
int parse_repeats(const char *interval_text, double *interval, const char *count_text, u64 *count);

/* Takes the next sample: from debugfs or, where that cannot be read, from device-mapper. */
int sampler_next(struct sampler *sampler);
void sampler_free(struct sampler *sampler);

#define OPTION_ENDURANCE(text)                                                                  \
	{                                                                                       \
		.name = "endurance", .argument = "ERASES",                                      \
		.help = "what a block survives, for flash that states no limit (default 3000)", \
		.value = (text)                                                                 \
	}

#define OPTION_DEBUGFS(path)                                                                  \
	{                                                                                     \
		.name = "debugfs", .argument = "DIR",                                         \
		.help = "read only DIR/dm-cflru: debugfs mounted elsewhere, or a saved copy", \
		.value = (path)                                                               \
	}

#endif
