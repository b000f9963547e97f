/* SPDX-License-Identifier: GPL-2.0-only */
/* A cflru or nandemu target that is in the kernel, as it was at one moment. */
#ifndef CFLRU_DEVICE_TARGET_H
#define CFLRU_DEVICE_TARGET_H

#include "pairs.h"

#define SECTOR_SHIFT 9
#define BLOCK_SECTORS (CFLRU_BLOCK_SIZE >> SECTOR_SHIFT)

/* Begins the device-mapper UUID of a cache that cflructl made. The udev rules look for it too. */
#define OWN_UUID_PREFIX "CFLRU-"

#define NO_DEVICES "There are no devices. 'cflructl create' makes a cache."

enum target_kind {
	TARGET_CACHE,
	TARGET_NAND,
	NR_TARGET_KINDS
};

/* As a table names them. */
extern const char *const target_kind_names[NR_TARGET_KINDS];

struct target {
	char *name; /* the device's, and @SECTOR if the target does not begin its table */
	enum target_kind kind;
	struct pairs stats;

	/* The rest is zero if the target was read from debugfs. */
	char *device; /* its device-mapper name */
	char *arguments; /* of its table line */
	u64 start; /* in sectors */
	u64 length;
	int open_count;
	bool alone; /* the only target in its table */
	bool own; /* a cache that cflructl made, and so one over a whole device */
	bool read_only;
	bool suspended;
};

/* A zeroed list is an empty one. */
struct targets {
	struct target *list;
	size_t count;
};

/* Returns a zeroed target, which takes over @name. */
struct target *targets_add(struct targets *targets, char *name);
const struct target *targets_find(const struct targets *targets, const char *name);
void targets_sort(struct targets *targets);
void targets_free(struct targets *targets);

/* What the user typed, less "/dev/mapper/". */
const char *target_name(const char *operand);

/* Keeps only the target called @name, or says that there is none. Returns an exit code. */
int targets_select(struct targets *targets, const char *name);

/* Whether its table names one, which may be resting. */
bool target_has_journal(const struct target *target);

/* @uuid may be NULL. */
bool is_own_uuid(const char *uuid);

/* Says what a crash can cost in the mode of @settings, if that is more than on a bare device. */
void warn_of_mode(const char *name, const struct pairs *settings);

#endif
