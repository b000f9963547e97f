// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "flash.h"

int sim_flash_init(struct sim_flash *flash, const struct sim_input *input, u32 journal_blocks)
{
	const struct sim_nand *nand = input->options->nand;
	struct cflru_error error;

	*flash = (struct sim_flash){
		.footprint = nand->size ? NULL : &input->footprint,
		.size = nand->size ?: footprint_size(&input->footprint),
	};
	if (cflru_nand_create(&nand->config, flash->size + journal_blocks, NULL, &flash->nand,
			      &error))
		return fail(EXIT_FAILURE, "--nand: %s", error.text);
	return 0;
}

/* Of a block that the trace refers to. */
static u64 address(const struct sim_flash *flash, u64 block)
{
	if (flash->footprint)
		footprint_find(flash->footprint, block, &block);
	return block;
}

void sim_flash_read(struct sim_flash *flash, u64 block)
{
	cflru_nand_read(flash->nand, address(flash, block));
}

static void write_at(struct sim_flash *flash, u64 place)
{
	int r = cflru_nand_write(flash->nand, place);

	if (r == -ENOMEM)
		need(NULL);
	flash->worn_out |= r == -EROFS;
}

void sim_flash_write(struct sim_flash *flash, u64 block)
{
	write_at(flash, address(flash, block));
}

void sim_flash_write_journal(struct sim_flash *flash, u64 block)
{
	write_at(flash, flash->size + block);
}

void sim_flash_trim(struct sim_flash *flash, u64 block, u64 count)
{
	u64 erase_size, packed;

	if (!flash->footprint) {
		if (block < flash->size)
			cflru_nand_trim(flash->nand, block, min(count, flash->size - block));
		return;
	}

	erase_size = BIT_ULL(flash->footprint->shift);
	while (count) {
		u64 piece = min(count, erase_size - block % erase_size);

		if (footprint_find(flash->footprint, block, &packed))
			cflru_nand_trim(flash->nand, packed, piece);
		block += piece;
		count -= piece;
	}
}
