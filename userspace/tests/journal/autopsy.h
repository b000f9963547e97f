/* SPDX-License-Identifier: GPL-2.0-only */
/* Judging what a power cut has left. Each function returns NULL, or what is wrong. */
#ifndef CFLRU_AUTOPSY_H
#define CFLRU_AUTOPSY_H

#include "oracle.h"

/* Without recovery, @image has to be sealed or legal. */
const char *autopsy_bare(const struct image *image, const struct cflru_journal_header *header,
			 const struct oracle *oracle);

/* Recovers @image in place, and with @cuts cuts the power during that so many times over. */
const char *autopsy_recover(struct image *image, const struct cflru_journal_header *header,
			    u64 *random, u32 cuts);

/* The record at @block of @image is live, and a later commit is durable. This damages it. */
const char *autopsy_damage(struct image *image, const struct cflru_journal_header *header,
			   u64 *random, u64 block);

#endif
