/* SPDX-License-Identifier: GPL-2.0-only */
/* The nandemu target: the flash model as a block device in RAM. */
#ifndef CFLRU_NANDEMU_H
#define CFLRU_NANDEMU_H

#include <linux/device-mapper.h>

extern struct target_type cflru_nandemu_target;

#endif
