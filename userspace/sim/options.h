/* SPDX-License-Identifier: GPL-2.0-only */
/* The command-line options that sim and advise share. */
#ifndef CFLRU_SIM_OPTIONS_H
#define CFLRU_SIM_OPTIONS_H

#include "cli/command.h"
#include "cli/output.h"
#include "compare.h"

/* As they were typed, or NULL. */
struct sim_options {
	const char *policies;
	const char *sizes;
	const char *sizes_option; /* its name, for errors */
	const char *nand;
	const char *write_cost;
	const char *flush_period;
	const char *jobs;
	const char *output;
	bool per_request;
};

/* What they come to. */
struct sim_setup {
	struct sim_plan plan;
	struct sim_input_options input;
	struct sim_nand nand;
	enum output_format format;
};

/* Where SIM_COMMAND_OPTIONS put their values, and a command those of its own. */
extern struct sim_options sim_typed;

/* clang-format off */
#define SIM_COMMAND_OPTIONS									\
	{ .name = "nand", .letter = 'n', .argument = "PROFILE", .value = &sim_typed.nand,	\
	  .help = "model flash: emmc, ssd, sd, sd-a1 or classic, then any :KEY=VALUE" },	\
	{ .name = "write-cost", .argument = "N", .value = &sim_typed.write_cost,		\
	  .help = "what a write-back costs, in read misses (default 8)" },			\
	{ .name = "jobs", .letter = 'j', .argument = "N", .value = &sim_typed.jobs,		\
	  .help = "threads to use (default: one for each core)" }
/* clang-format on */

/* @typed has its policies and sizes. Returns an exit code; sim_setup_exit() follows either way. */
int sim_setup_init(struct sim_setup *setup, const struct sim_options *typed);
void sim_setup_exit(struct sim_setup *setup);

/* Appends @value to the comma-separated *@list, for an option that may be repeated. Returns 0. */
int sim_append_option(char **list, const char *value);

#endif
