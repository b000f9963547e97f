/* SPDX-License-Identifier: GPL-2.0-only */
/* How the short cuts read a number. They rely on TRACE_TEXT_SLACK. */
#ifndef CFLRU_TRACE_DIGITS_H
#define CFLRU_TRACE_DIGITS_H

#include <endian.h>

#include "field.h"

#define EACH_BYTE(byte) (0x0101010101010101ULL * (byte))

/* Eight bytes, the first one lowest. */
static inline u64 trace_load_bytes(const char *text)
{
	u64 word;

	memcpy(&word, text, sizeof(word));
	return le64toh(word);
}

/*
 * Reads up to eight digits at once, and returns how many. A loop would end at a
 * place that the processor cannot predict, on every line.
 */
static inline unsigned int trace_load_digits(const char *text, u64 *value)
{
	unsigned int count;
	u64 word = trace_load_bytes(text) ^ EACH_BYTE('0'), others;

	/* A byte that is now above 9 has its top bit set, or gets it by the addition. */
	others = ((word + EACH_BYTE(0x80 - 10)) | word) & EACH_BYTE(0x80);
	count = others ? __builtin_ctzll(others) / 8 : 8;
	word = count ? word << (64 - 8 * count) : 0;
	/* Join neighbours: digits into pairs, pairs into fours, fours into eight. */
	word = (word * (10 << 8 | 1)) >> 8 & 0x00ff00ff00ff00ffULL;
	word = (word * (100 << 16 | 1)) >> 16 & 0x0000ffff0000ffffULL;
	*value = (word * (10000ULL << 32 | 1)) >> 32;
	return count;
}

#endif
