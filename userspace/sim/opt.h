/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CFLRU_SIM_OPT_H
#define CFLRU_SIM_OPT_H

#include "directory/directory.h"
#include "future.h"

extern const struct cflru_policy_type sim_policy_opt;

/*
 * Tells a new @policy of that type the future, which it sees one of @pieces at
 * a time. With @bypass, it declines a block that is used later than all residents.
 */
void sim_opt_foresee(struct cflru_policy *policy, const struct sim_future *future, u32 pieces,
		     bool bypass);

#endif
