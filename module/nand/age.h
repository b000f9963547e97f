/* SPDX-License-Identifier: GPL-2.0-only */
/* The steady state of a page-mapped die under uniform random writes, computed directly. */
#ifndef CFLRU_NAND_AGE_H
#define CFLRU_NAND_AGE_H

#include "flash.h"

/* Scatters all logical pages over the first @nr_pebs PEBs, of which PEB 0 is the oldest. */
void cflru_die_scatter(struct cflru_die *die, u32 nr_pebs);

#endif
