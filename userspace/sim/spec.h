/* SPDX-License-Identifier: GPL-2.0-only */
/* What to simulate, as it is typed: NAME[:KEY=VALUE...]. */
#ifndef CFLRU_SIM_SPEC_H
#define CFLRU_SIM_SPEC_H

#include "directory/config.h"
#include "nand/config.h"

enum sim_kind {
	SIM_KERNEL, /* a policy of the module's */
	SIM_OPT,
	SIM_FLOOR,
	SIM_UNCACHED,
};

struct sim_spec {
	char *text;
	enum sim_kind kind;
	struct cflru_config config;
	u32 journal_blocks; /* or 0 */
	bool whole_history; /* history=all */
	u32 bypass; /* these two are opt's */
	u32 pieces;
};

/* A zeroed list is an empty one. */
struct sim_specs {
	struct sim_spec *items;
	size_t count;
};

struct sim_nand {
	struct cflru_nand_config config;
	u64 size; /* in blocks; 0 to fit the device to the erase blocks that the trace touches */
};

/* The functions return 0, or a negative errno with @error filled in. */

/*
 * Appends the policies of a comma-separated @list, in which "kernel" stands for
 * each that the module has, and "all" for those, opt and floor.
 */
int sim_specs_add(struct sim_specs *specs, const char *list, u32 write_cost,
		  struct cflru_error *error);
void sim_specs_exit(struct sim_specs *specs);

bool sim_specs_have_journal(const struct sim_specs *specs);

int sim_parse_nand(const char *text, struct sim_nand *nand, struct cflru_error *error);

#endif
