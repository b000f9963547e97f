/* SPDX-License-Identifier: GPL-2.0-only */
/* The caches to make at boot: lines of NAME DEVICE SIZE [OPTIONS]. */
#ifndef CFLRU_DEVICE_CFLRUTAB_H
#define CFLRU_DEVICE_CFLRUTAB_H

#include "cache.h"

#define CFLRUTAB "/etc/cflrutab"

#define OPTION_CFLRUTAB(path)                                              \
	{                                                                  \
		.name = "file", .letter = 'f', .argument = "FILE",         \
		.help = "read this in place of " CFLRUTAB, .value = (path) \
	}

struct cflrutab_entry {
	struct cache_plan plan;
	unsigned int line;
	bool automatic; /* unless it has the option noauto */
	struct cflru_error error; /* empty unless the line is bad */
	char *text; /* holds the plan's strings */
};

/*
 * A bad line is an entry too, so that it neither stops the other caches nor
 * lets its own device be mounted bare. Its device may be NULL.
 */
struct cflrutab {
	const char *path;
	struct cflrutab_entry *entries;
	size_t count;
};

/* Returns an exit code, which bad lines do not affect. Free @table even after a failure. */
int cflrutab_read(const char *path, struct cflrutab *table);
void cflrutab_free(struct cflrutab *table);

/* Reports a bad line. Returns an exit code. */
int cflrutab_check(const struct cflrutab *table, const struct cflrutab_entry *entry);

/* Whether @entry names the device that udev describes in the environment. */
bool cflrutab_matches_udev(const struct cflrutab_entry *entry);

#endif
