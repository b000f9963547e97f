/* SPDX-License-Identifier: GPL-2.0-only */
/* The flash model, addressed by the trace's block numbers. */
#ifndef CFLRU_SIM_FLASH_H
#define CFLRU_SIM_FLASH_H

#include "input.h"
#include "nand/nand.h"

struct sim_flash {
	struct cflru_nand *nand;
	const struct footprint *footprint; /* NULL if the addresses are used as they are */
	u64 size; /* without the journal, which lies behind that */
	bool worn_out;
};

/* @input has a flash; if that has no size, @input has been spooled. Returns an exit code. */
int sim_flash_init(struct sim_flash *flash, const struct sim_input *input, u32 journal_blocks);
void sim_flash_read(struct sim_flash *flash, u64 block);
void sim_flash_write(struct sim_flash *flash, u64 block);
void sim_flash_write_journal(struct sim_flash *flash, u64 block);
void sim_flash_trim(struct sim_flash *flash, u64 block, u64 count);

#endif
