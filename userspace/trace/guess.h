/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Layouts that fit the data. Disks are read and written in whole sectors, and
 * seldom in megabytes at a time, so the numbers tell their own units.
 */
#ifndef CFLRU_TRACE_GUESS_H
#define CFLRU_TRACE_GUESS_H

#include "profile.h"

/*
 * These two change what is not stated in @layout to what makes sense. If two
 * readings do, they return true, and @other is the second.
 */
bool trace_guess_units(const struct trace_profile *profile, struct trace_layout *layout,
		       struct trace_layout *other);
bool trace_guess_op(const struct trace_profile *profile, struct trace_layout *layout,
		    struct trace_layout *other);

/* Takes a column that holds the likes of "sda" for the device, if @layout has none. */
void trace_guess_device(const struct trace_profile *profile, struct trace_layout *layout);

/*
 * Fills in what @layout lacks by the look of the numbers, which is only good
 * enough for a suggestion. Returns whether the result makes a request.
 */
bool trace_guess_rest(const struct trace_profile *profile, struct trace_layout *layout);

#endif
