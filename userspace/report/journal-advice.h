/* SPDX-License-Identifier: GPL-2.0-only */
/* The part of the advice that says what a journal would save. */
#ifndef CFLRU_REPORT_JOURNAL_ADVICE_H
#define CFLRU_REPORT_JOURNAL_ADVICE_H

#include "sim/options.h"

/* Of the rows that journal_advice_simulate() makes. */
enum {
	ADVICE_KEPT, /* every flush is */
	ADVICE_DELAYED,
};

/*
 * Simulates a journal in both modes, with a cache of at most @largest blocks. If it
 * cannot matter to this @input, it leaves @journal zeroed. Returns an exit code.
 */
int journal_advice_simulate(const struct sim_setup *setup, struct sim_input *input, u64 largest,
			    struct sim_results *journal);

/*
 * @bare is the number of blocks that the trace writes with no cache. The commands keep every
 * flush, so they are given only if that @saves.
 */
void journal_advice_print(const struct sim_results *journal, const struct sim_setup *setup,
			  u64 bare, bool saves);

/* A field of struct sim_result for one of the modes, or SIM_NO_COUNT. */
#define journal_advice_count(journal, mode, field) \
	((journal)->rows ? (journal)->rows[mode].field : SIM_NO_COUNT)

#endif
