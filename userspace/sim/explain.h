/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CFLRU_SIM_EXPLAIN_H
#define CFLRU_SIM_EXPLAIN_H

#include "cli/output.h"
#include "compare.h"

/* Prints each step of a short trace, for each policy and size of @plan. Returns an exit code. */
int sim_explain(const struct sim_plan *plan, struct sim_input *input, enum output_format format);

#endif
