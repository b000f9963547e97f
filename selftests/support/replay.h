/* SPDX-License-Identifier: GPL-2.0-only */
/* Every state in which a power loss could have left a disk, from its dm-log-writes log. */
#ifndef SUPPORT_REPLAY_H
#define SUPPORT_REPLAY_H

#include "load.h"

/* A mark in the log records an actor's step, and the millisecond. Checking begins at the first. */
#define REPLAY_MARK "step-%u-%llu-%llu"

/*
 * Replays @log onto a disk of zeroes, and has @load check each crash point.
 * Returns their number. The first one that is wrong ends the program.
 */
u64 replay_log(const struct load *load, const struct setup *setup, u64 seed, const char *log,
	       size_t bytes);

#endif
