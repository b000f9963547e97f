/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The policies that only the table in policy.c names. They are declared apart from
 * policy.h, which nearly every file includes, so that a new one rebuilds little.
 */
#ifndef CFLRU_POLICY_TYPES_H
#define CFLRU_POLICY_TYPES_H

#include "policy.h"

extern const struct cflru_policy_type cflru_policy_mru;
extern const struct cflru_policy_type cflru_policy_clock;
extern const struct cflru_policy_type cflru_policy_nru;
extern const struct cflru_policy_type cflru_policy_lru_k;
extern const struct cflru_policy_type cflru_policy_lrfu;
extern const struct cflru_policy_type cflru_policy_lirs;
extern const struct cflru_policy_type cflru_policy_lirs_wsr;
extern const struct cflru_policy_type cflru_policy_car;
extern const struct cflru_policy_type cflru_policy_cart;
extern const struct cflru_policy_type cflru_policy_clock_pro;
extern const struct cflru_policy_type cflru_policy_s3_fifo;

#endif
