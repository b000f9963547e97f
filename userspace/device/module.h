/* SPDX-License-Identifier: GPL-2.0-only */
/* What must hold before device-mapper is asked anything. These return exit codes. */
#ifndef CFLRU_DEVICE_MODULE_H
#define CFLRU_DEVICE_MODULE_H

#include "lib/portable.h"

/* Says what to do if the caller is not root. */
int check_root(void);

/* Says what to do if the module is not loaded, or the caller is not root. */
int module_check(void);

/* The same, after an attempt to load the module if it is missing. */
int module_load(void);

/* Whether modprobe would find it for the running kernel. */
bool module_is_installed(void);

#endif
