/* SPDX-License-Identifier: GPL-2.0-only */
/* What the tests of the flash model share. */
#ifndef CFLRU_TESTS_NAND_SUPPORT_H
#define CFLRU_TESTS_NAND_SUPPORT_H

#include "lib/random.h"
#include "nand/nand.h"
#include "tests/support/unit.h"

/* Sets the KEY VALUE pairs in @words, all of which must be good. */
void nand_set(struct cflru_nand_config *config, const char *words);

struct cflru_nand *nand_make_hosted(u64 size, struct cflru_nand_host *host, const char *words);
__printf(2, 3) struct cflru_nand *nand_make(u64 size, const char *format, ...);

/* Every write must succeed. */
void nand_write_range(struct cflru_nand *nand, u64 first, u64 count);
void nand_write_uniform(struct cflru_nand *nand, u32 size, u64 count);

double nand_amplification(const struct cflru_nand *nand);

#endif
