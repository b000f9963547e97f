/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Settings on their way to the kernel. They pass through the module's own parsers
 * first, so that a mistake is found before anything has changed.
 * Functions that take an @error return 0 or -EINVAL.
 */
#ifndef CFLRU_DEVICE_SETTINGS_H
#define CFLRU_DEVICE_SETTINGS_H

#include "lib/setting.h"
#include "target.h"

int settings_add(struct pairs *settings, enum target_kind kind, const char *key, const char *value,
		 struct cflru_error *error);

/* Takes "KEY=VALUE". */
int settings_add_word(struct pairs *settings, enum target_kind kind, const char *word,
		      struct cflru_error *error);

/* Takes "NAME[:KEY=VALUE]...", as the simulator does. */
int settings_add_policy(struct pairs *settings, const char *policy, struct cflru_error *error);

/* Takes operands, each setting as KEY=VALUE or as KEY VALUE. */
int settings_add_operands(struct pairs *settings, enum target_kind kind, int argc, char **argv,
			  struct cflru_error *error);

/* "COUNT KEY VALUE ...", to be freed. */
char *settings_format(const struct pairs *settings);

/* Whether @name suits a new device: it goes unescaped into paths and the names of units. */
int check_device_name(const char *name, struct cflru_error *error);

#endif
