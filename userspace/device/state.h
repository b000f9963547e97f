/* SPDX-License-Identifier: GPL-2.0-only */
/* What has become of the device below a cache, and what to tell the user about it. */
#ifndef CFLRU_DEVICE_STATE_H
#define CFLRU_DEVICE_STATE_H

#include "target.h"

enum device_state {
	DEVICE_OK,
	DEVICE_GROWN,
	DEVICE_READ_ONLY,
	DEVICE_SHRUNK,
	DEVICE_REPLACED,
	DEVICE_GONE,
	DEVICE_CONFLICT,
	NR_DEVICE_STATES
};

/* As the status field device_state has it. */
const char *device_state_name(enum device_state state);

/* DEVICE_OK for a target that does not say. */
enum device_state device_state(const struct target *target);

/* A device that is replaced, gone or in conflict is lost for good: the cache fails all I/O. */
bool device_is_lost(const struct target *target);

/* Says what has happened and what to do, unless the state is DEVICE_OK. */
void explain_device_state(const struct target *target);

/* For a cache that cannot write back: says what its journal still holds, if anything. */
void explain_journal(const struct target *target);

/* Explains a lost device, and fails. The exit code is EXIT_DIRTY if blocks are stranded. */
int check_not_lost(const struct target *target);

/* Warns of each cache whose device has changed, or whose mode can lose synced writes. */
void warn_of_states(const struct targets *targets);

#endif
