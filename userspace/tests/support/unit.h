/* SPDX-License-Identifier: GPL-2.0-only */
/* cmocka, with the headers that it needs before it. */
#ifndef CFLRU_UNIT_H
#define CFLRU_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#endif
