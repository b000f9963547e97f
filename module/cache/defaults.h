/* SPDX-License-Identifier: GPL-2.0-only */
/* The module's parameters, which are the defaults of new caches. */
#ifndef CFLRU_DEFAULTS_H
#define CFLRU_DEFAULTS_H

#include "../directory/config.h"

void cflru_default_config(struct cflru_config *config);

#endif
