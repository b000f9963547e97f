/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: The inside of the flash model
 *
 * Logical pages are dealt to the dies in turn, and each die has its own erase
 * blocks, FTL and clock. Below nand.c, all numbers are those of one die: "lpn"
 * is a logical page, "ppn" a physical one, and "block" an erase block.
 *
 * A die keeps the map in both directions, whichever FTL it runs. The FTL decides
 * where a page goes and what is copied and erased to make room. Data hangs on the
 * physical page, so it is found only through the map.
 *
 * A block is fresh, and then by turns open, closed and free until it is retired.
 * Fresh blocks are taken in order, which lets the tables grow just ahead of use.
 */
#ifndef CFLRU_NAND_FLASH_H
#define CFLRU_NAND_FLASH_H

#include "../lib/heap.h"
#include "nand.h"
#include "sparse.h"

struct cflru_die;

struct cflru_ftl {
	/* How many blocks it needs beyond the logical ones, given @spare to spare. */
	u32 (*extra_blocks)(const struct cflru_nand_config *config, u32 spare);
	/* Sets die->ftl_state, from the arena. Returns 0 or -ENOMEM. */
	int (*init)(struct cflru_die *die);
	/* Programs @lpn somewhere. Returns 0, or -EROFS if no room can be made. */
	int (*write)(struct cflru_die *die, u32 lpn);
	/* The pages of the closed block @from now lie in @to, each in the same place. */
	void (*moved)(struct cflru_die *die, u32 from, u32 to);
	/* Optional: a trim took a page out of @block. */
	void (*trimmed)(struct cflru_die *die, u32 block);
	/* Optional: fills an empty die as long use would. Without it, aged is the same as full. */
	void (*age)(struct cflru_die *die);
};

extern const struct cflru_ftl cflru_ftl_page;
extern const struct cflru_ftl cflru_ftl_bast;

struct cflru_die {
	struct cflru_nand *nand;
	void *ftl_state;
	u32 nr_pages; /* logical */
	u32 nr_blocks; /* physical */
	u32 block_shift; /* log2 of the pages in a block */
	u64 busy_until;

	struct cflru_sparse map; /* by lpn: the ppn */
	struct cflru_sparse owners; /* by ppn: the lpn, while the page is valid */
	struct cflru_sparse data; /* by ppn: a pointer for each 4 KiB; only with a host */
	u32 provided; /* the blocks below this have memory in @owners and @data */

	u16 *valid; /* by block: how many of its pages are */
	u32 *erases; /* by block */
	bool *bad; /* by block: a program failed in it */
	u32 first_fresh;
	u32 retired;
	u32 last_freed; /* for wear levelling to look at, or CFLRU_NONE */
	struct cflru_heap free; /* by erases */
	struct cflru_heap closed; /* by erases; without the bad ones */
};

/* The blocks of one flash page that were read or written in a row, with one operation. */
struct cflru_nand_run {
	u64 next; /* the lowest block that may join; at the start of a page, none may */
	u32 missing; /* blocks of the old page that a write has still to replace, or to read */
};

struct cflru_nand {
	struct cflru_nand_config config;
	struct cflru_nand_counters counters;
	struct cflru_nand_host *host;
	const struct cflru_ftl *ftl;
	struct cflru_die *dies;
	u32 nr_dies;
	u32 page_shift; /* log2 of the 4 KiB blocks in a page */
	bool read_only;
	struct cflru_nand_run reading;
	struct cflru_nand_run writing;
	u64 now;
	u64 done;
	u64 random;
	struct cflru_sparse_budget budget;
	struct cflru_arena arena;
};

static inline u32 cflru_block_pages(const struct cflru_die *die)
{
	return 1U << die->block_shift;
}

static inline u32 cflru_ppn(const struct cflru_die *die, u32 block, u32 offset)
{
	return (block << die->block_shift) + offset;
}

/* flash.c: pages, and what each operation costs */

/* @die has its device and sizes set, and is zeroed otherwise. Returns 0 or -ENOMEM. */
int cflru_die_init(struct cflru_die *die);
void cflru_die_destroy(struct cflru_die *die);

/* Gives the tables all the memory that writing @count pages from @lpn can need. */
int cflru_die_provide(struct cflru_die *die, u32 lpn, u32 count);

/* Makes the present request wait until @die has worked for another @ns. */
void cflru_die_work(struct cflru_die *die, u32 ns);

/* Draws whether an operation with an error rate of @ppm fails. */
bool cflru_die_fails(struct cflru_die *die, u32 ppm);

/* Charges for reading a page. */
void cflru_die_read(struct cflru_die *die);

/* Puts @lpn in the erased page @ppn. Returns the block that it has left, or CFLRU_NONE. */
u32 cflru_die_program(struct cflru_die *die, u32 lpn, u32 ppn);

/* The same on the device's own account. Does nothing if @lpn is not mapped. */
void cflru_die_copy(struct cflru_die *die, u32 lpn, u32 ppn);

/* Frees the data in @count 4 KiB slots of @ppn, from @first. */
void cflru_die_release(struct cflru_die *die, u32 ppn, u32 first, u32 count);

/* @lpn must be mapped. Returns the block that it has left. */
u32 cflru_die_unmap(struct cflru_die *die, u32 lpn);

/* wear.c: the life of a block */

static inline u32 cflru_die_free_blocks(const struct cflru_die *die)
{
	return die->nr_blocks - die->first_fresh + die->free.count;
}

/* Returns the least worn of the erased blocks, of which there must be one. */
u32 cflru_die_open(struct cflru_die *die);

/* Nothing more goes into @block, and wear levelling may move it. */
void cflru_die_close(struct cflru_die *die, u32 block);

/* Whether its next erase retires @block. */
bool cflru_die_doomed(const struct cflru_die *die, u32 block);

/* @block holds no valid page. It becomes free, or is retired. */
void cflru_die_erase(struct cflru_die *die, u32 block);

/* After a write: moves the least worn block's data into a block that has got too far ahead. */
void cflru_die_level(struct cflru_die *die);

#endif
