/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Commands that change a device take turns. Otherwise resize, which builds a new
 * table from the old one, would undo a change that was made in the meantime.
 */
#ifndef CFLRU_DEVICE_TURN_H
#define CFLRU_DEVICE_TURN_H

#include "target.h"

/*
 * Waits for the turn on the device-mapper device called @device, and returns an
 * exit code. The turn lasts until turn_end() or the end of the program.
 */
int turn_begin(const char *device);
void turn_end(void);

/*
 * Calls @action on the target called @name or, for NULL, on each of ours, as it
 * is once the turn has come. Goes on after a failure, and returns the first.
 */
int take_turns(const char *name, int (*action)(const struct target *target));

#endif
