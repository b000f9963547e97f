/* SPDX-License-Identifier: GPL-2.0-only */
/* Reboot, power-off and system sleep. */
#ifndef CFLRU_POWER_H
#define CFLRU_POWER_H

#include "cache.h"

void cflru_power_register(struct cflru_cache *cache);
void cflru_power_unregister(struct cflru_cache *cache);

#endif
