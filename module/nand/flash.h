/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: The inside of the flash model
 *
 * Logical pages are dealt to the dies in turn, and each die has its own
 * PEBs, FTL and clock. Below nand.c, all numbers are those of one die: "lpn"
 * is a logical page and "ppn" a physical one. As in UBI, a PEB is a physical erase
 * block and an LEB a logical one. A plain "block" is 4 KiB, here as everywhere.
 *
 * A die keeps the map in both directions, whichever FTL it runs. The FTL decides
 * where a page goes and what is copied and erased to make room. Data belongs to the
 * physical page, so it is found only through the map.
 *
 * A PEB is fresh, and then by turns open, closed and free until it is retired.
 * Fresh PEBs are taken in order, which lets the tables grow just ahead of use.
 */
#ifndef CFLRU_NAND_FLASH_H
#define CFLRU_NAND_FLASH_H

#include "../lib/heap.h"
#include "nand.h"
#include "sparse.h"

struct cflru_die;

struct cflru_ftl {
	/* How many PEBs it needs beyond the logical ones, given @spare to spare. */
	u32 (*extra_pebs)(const struct cflru_nand_config *config, u32 spare);
	/* Sets die->ftl_state, from the arena. Returns 0 or -ENOMEM. */
	int (*init)(struct cflru_die *die);
	/* Programs @lpn somewhere. Returns 0, or -EROFS if no room can be made. */
	int (*write)(struct cflru_die *die, u32 lpn);
	/* The pages of the closed PEB @from now lie in @to, each in the same place. */
	void (*moved)(struct cflru_die *die, u32 from, u32 to);
	/* Optional: a trim took a page out of @peb. */
	void (*trimmed)(struct cflru_die *die, u32 peb);
	/* Optional: fills an empty die as long use would. Without it, aged is the same as full. */
	void (*age)(struct cflru_die *die);
};

extern const struct cflru_ftl cflru_ftl_page;
extern const struct cflru_ftl cflru_ftl_bast;

struct cflru_die {
	struct cflru_nand *nand;
	void *ftl_state;
	u32 nr_pages; /* logical */
	u32 nr_pebs; /* physical */
	u32 peb_shift; /* log2 of the pages in a PEB */
	u64 busy_until;
	u64 owed_ns; /* work that is left for when it is idle */
	bool owing; /* its work goes there for now */

	struct cflru_sparse map; /* by lpn: the ppn */
	struct cflru_sparse owners; /* by ppn: the lpn, while the page is valid */
	struct cflru_sparse data; /* by ppn: a pointer for each 4 KiB; only with a host */
	u32 provided; /* the PEBs below this have memory in @owners and @data */

	u16 *valid; /* by PEB: its valid pages */
	u32 *erases; /* by PEB */
	bool *bad; /* by PEB: a program failed in it */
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

static inline u32 cflru_peb_pages(const struct cflru_die *die)
{
	return 1U << die->peb_shift;
}

static inline u32 cflru_ppn(const struct cflru_die *die, u32 peb, u32 offset)
{
	return (peb << die->peb_shift) + offset;
}

/* flash.c: pages, and what each operation costs */

/* @die has its device and sizes set, and is zeroed otherwise. Returns 0 or -ENOMEM. */
int cflru_die_init(struct cflru_die *die);
void cflru_die_destroy(struct cflru_die *die);

/* Gives the tables all the memory that writing @count pages from @lpn can need. */
int cflru_die_provide(struct cflru_die *die, u32 lpn, u32 count);

/* Makes the present request wait until @die has worked for another @ns. */
void cflru_die_work(struct cflru_die *die, u32 ns);

/* Of the work between these two, which is a program and its collection, most is put off. */
void cflru_die_begin_owing(struct cflru_die *die);
void cflru_die_end_owing(struct cflru_die *die);

/* Draws whether an operation with an error rate of @ppm fails. */
bool cflru_die_fails(struct cflru_die *die, u32 ppm);

/* Charges for reading a page. */
void cflru_die_read(struct cflru_die *die);

/* Puts @lpn in the erased page @ppn. Returns the PEB that it has left, or CFLRU_NONE. */
u32 cflru_die_program(struct cflru_die *die, u32 lpn, u32 ppn);

/* Copies @lpn to @ppn, which costs a read and a program. Does nothing if @lpn is not mapped. */
void cflru_die_copy(struct cflru_die *die, u32 lpn, u32 ppn);

/* Frees the data in @count 4 KiB slots of @ppn, from @first. */
void cflru_die_release(struct cflru_die *die, u32 ppn, u32 first, u32 count);

/* @lpn must be mapped. Returns the PEB that it has left. */
u32 cflru_die_unmap(struct cflru_die *die, u32 lpn);

/* wear.c: the life of a PEB */

static inline u32 cflru_die_free_pebs(const struct cflru_die *die)
{
	return die->nr_pebs - die->first_fresh + die->free.count;
}

/* Returns the least worn of the erased PEBs, of which there must be one. */
u32 cflru_die_open(struct cflru_die *die);

/* Nothing more goes into @peb, and wear levelling may move it. */
void cflru_die_close(struct cflru_die *die, u32 peb);

/* Whether its next erase retires @peb. */
bool cflru_die_doomed(const struct cflru_die *die, u32 peb);

/* @peb holds no valid page. It becomes free, or is retired. */
void cflru_die_erase(struct cflru_die *die, u32 peb);

/* After a write: if the PEB just freed is too worn, gives it the least worn PEB's data. */
void cflru_die_level(struct cflru_die *die);

#endif
