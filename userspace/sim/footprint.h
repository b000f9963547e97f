/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The erase blocks that a trace touches, packed side by side. A flash model of
 * that size costs memory and set-up time by the footprint, and has its share of
 * spare area over the footprint, whatever the highest address is.
 *
 * Add every block of the trace in a first pass. From then on the footprint is
 * only read, so that all runs and threads can share it.
 */
#ifndef CFLRU_FOOTPRINT_H
#define CFLRU_FOOTPRINT_H

#include "cli/map.h"
#include "nand/config.h"

struct footprint {
	struct map places; /* by erase block of the trace: 1 + its place on the device */
	unsigned int shift;
};

void footprint_init(struct footprint *footprint, const struct cflru_nand_config *config);
void footprint_free(struct footprint *footprint);

/* @block is any 64-bit number. */
void footprint_add(struct footprint *footprint, u64 block);

/* The size for cflru_nand_create(). */
u64 footprint_size(const struct footprint *footprint);

/* Finds @block on the device. Returns false if nothing in its erase block was added. */
bool footprint_find(const struct footprint *footprint, u64 block, u64 *packed);

#endif
