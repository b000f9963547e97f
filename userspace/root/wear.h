/* SPDX-License-Identifier: GPL-2.0-only */
/* What sysfs tells of a device's wear. No command is sent to the device. */
#ifndef CFLRU_ROOT_WEAR_H
#define CFLRU_ROOT_WEAR_H

#include <sys/types.h>

#include "lib/portable.h"

/* Since boot, as the block layer has counted. So no reset of a cache's counters affects it. */
u64 wear_bytes_written(dev_t number);

/* These two put the value of eMMC's file of that name in words, to be freed. */
char *wear_explain_life_time(const char *value);
char *wear_explain_pre_eol_info(const char *value);

#endif
