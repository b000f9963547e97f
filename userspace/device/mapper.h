/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All talk with device-mapper. Unless a function says otherwise, it returns an
 * exit code and has explained a failure, in the kernel's words if there are any.
 */
#ifndef CFLRU_DEVICE_MAPPER_H
#define CFLRU_DEVICE_MAPPER_H

#include "target.h"

/* A table of one target. */
struct table {
	enum target_kind kind;
	u64 length; /* in sectors */
	char *arguments;
	bool read_only;
};

/* As dmsetup takes it. */
void table_print(const struct table *table);

/* Reads the target called @name or, for NULL, all of ours. Free @targets even after a failure. */
int mapper_read(const char *name, struct targets *targets);

/* Adds our targets of the one device called @name, if it has any. Reports no failure. */
void mapper_read_device(const char *name, struct targets *targets);

/* Whether the loaded cflru target is version 1.0, as after an upgrade with no reboot. */
bool mapper_has_first_version(void);

/* Fails if there is a device of any kind called @name. */
int mapper_check_unused(const char *name);

/* Leaves nothing behind if it fails. @uuid may be NULL. */
int mapper_create(const char *name, const char *uuid, const struct table *table);
int mapper_remove(const char *name);

/* Has the kernel remove the device at its last close. */
int mapper_remove_later(const char *name);

/* Loads the table that the next resume puts in force; mapper_clear() takes it back. */
int mapper_load(const char *name, const struct table *table);
int mapper_clear(const char *name);
int mapper_suspend(const char *name);
int mapper_resume(const char *name);

/* An interrupted message fails in silence. */
int mapper_message(const struct target *target, const char *message);

#endif
