/* SPDX-License-Identifier: GPL-2.0-only */
/* The settings that a cache gets where the user has given none. */
#ifndef CFLRU_DEVICE_DEFAULTS_H
#define CFLRU_DEVICE_DEFAULTS_H

#include "cache.h"
#include "survey.h"

/*
 * Returns the plan's settings with the defaults for this device, to be freed, and
 * gives the reasons for those that depend on it. It warns if the policy does not suit
 * the size. @survey is NULL if the device is absent.
 */
struct pairs settings_with_defaults(const struct cache_plan *plan, const struct survey *survey);

#endif
