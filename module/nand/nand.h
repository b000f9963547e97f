/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A NAND device with its flash translation layer, addressed in 4 KiB blocks
 * from 0. The same configuration, size and calls give the same counts in the
 * kernel and in userspace. The caller serialises all calls on one device.
 *
 * The address space is dense. The simulator first packs the erase blocks that
 * a trace touches into such a space, with userspace/sim/footprint.h.
 */
#ifndef CFLRU_NAND_H
#define CFLRU_NAND_H

#include "config.h"

struct cflru_nand;

/*
 * Reads, writes, programs and copies count 4 KiB blocks, so a 16 KiB page counts
 * four times and write amplification is always page_programs / host_writes.
 */
struct cflru_nand_counters {
	u64 host_reads;
	u64 host_writes;
	u64 host_trims;
	u64 page_reads;
	u64 page_programs;
	u64 block_erases;
	u64 gc_copies; /* by collection, merges and wear levelling */
	u64 wear_copies; /* the part of gc_copies that wear levelling made */
	u64 switch_merges;
	u64 partial_merges;
	u64 full_merges;
	u64 read_errors;
	u64 program_errors;
	u64 busy_ns; /* summed over the dies */
	u64 energy_nj;
};

/* The state of the flash, which a reset of the counters leaves alone. */
struct cflru_nand_health {
	u64 erase_total;
	u32 erase_min;
	u32 erase_max;
	u32 erase_blocks;
	u32 retired_blocks;
	u32 dies;
	bool read_only;
};

/* What a device that keeps data needs of its owner. */
struct cflru_nand_host {
	/* Whether the model may take @bytes more for its tables. */
	bool (*may_allocate)(u64 bytes);
	/* Frees what the owner put in a cflru_nand_data() slot. */
	void (*release)(struct cflru_nand_host *host, void *data);
};

/*
 * Makes a device of @size blocks. @host is NULL for one that only counts.
 * Returns 0, or -EINVAL or -ENOMEM with @error filled in.
 */
int cflru_nand_create(const struct cflru_nand_config *config, u64 size,
		      struct cflru_nand_host *host, struct cflru_nand **result,
		      struct cflru_error *error);
void cflru_nand_destroy(struct cflru_nand *nand);

const struct cflru_nand_config *cflru_nand_config(const struct cflru_nand *nand);

/* Takes over the keys that may change. @config must not conflict with the present one. */
void cflru_nand_configure(struct cflru_nand *nand, const struct cflru_nand_config *config);

/* Returns 0, or -EIO for an injected error. @block is below the size, here and further on. */
int cflru_nand_read(struct cflru_nand *nand, u64 block);

/*
 * Returns 0, -EROFS once the device is worn out, or -ENOMEM if the tables of a
 * device that started empty cannot grow. A failed write changes no data.
 */
int cflru_nand_write(struct cflru_nand *nand, u64 block);

/* Writes less than a whole block, the rest of which has to be read. */
int cflru_nand_write_part(struct cflru_nand *nand, u64 block);

/* Forgets @count blocks. Returns 0 or -EROFS. */
int cflru_nand_trim(struct cflru_nand *nand, u64 block, u64 count);

/* Ends a run of writes that share one program. Matters only for pages above 4 KiB. */
void cflru_nand_flush(struct cflru_nand *nand);

/*
 * The slot for the data of @block in the flash page that the map now names, or
 * NULL if there is none. Its content moves when the page does. Needs a host.
 */
void **cflru_nand_data(struct cflru_nand *nand, u64 block);

/* The calls between these two are one request; the second tells when the dies will have done it. */
void cflru_nand_begin(struct cflru_nand *nand, u64 now_ns);
u64 cflru_nand_end(const struct cflru_nand *nand);

/* The part of busy_ns that the dies have still to work off. */
u64 cflru_nand_backlog(const struct cflru_nand *nand, u64 now_ns);

const struct cflru_nand_counters *cflru_nand_counters(const struct cflru_nand *nand);
void cflru_nand_reset_counters(struct cflru_nand *nand);

/* What the model's own tables take now. */
u64 cflru_nand_metadata_bytes(const struct cflru_nand *nand);

/* Looks at every erase block. */
void cflru_nand_health(const struct cflru_nand *nand, struct cflru_nand_health *health);

#define CFLRU_NAND_BINS 32

/* Bin i counts the erase blocks that were erased from first + i * width times, up to the next. */
struct cflru_nand_histogram {
	u32 first;
	u32 width;
	u32 nr_bins;
	u32 bins[CFLRU_NAND_BINS];
};

void cflru_nand_histogram(const struct cflru_nand *nand, struct cflru_nand_histogram *histogram);

#endif
