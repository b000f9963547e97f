/* SPDX-License-Identifier: GPL-2.0-only */
/* Decimal numbers with a unit, as in "1.5G" or "250ms". */
#ifndef CFLRU_UNITS_H
#define CFLRU_UNITS_H

#include "portable.h"

#define CFLRU_BILLION 1000000000U

/* Kept in integers, so that 0.1% of 1000 is exactly 1. */
struct cflru_decimal {
	u64 whole;
	u32 billionths;
	const char *suffix; /* the rest of the text */
};

/* Returns false if @text does not begin with a number, or that is too large. */
bool cflru_decimal_read(const char *text, struct cflru_decimal *number);

/* That part of @whole, rounded down. */
u64 cflru_billionths_of(u64 whole, u32 billionths);

/* No suffix and B are bytes. K, M, G and T, also with B or iB, are powers of 1024. */
bool cflru_decimal_bytes(const struct cflru_decimal *number, u64 *bytes);

/* The suffix is one of ns, us, ms, s, m, min, h and d. */
bool cflru_decimal_nanoseconds(const struct cflru_decimal *number, u64 *nanoseconds);

#endif
