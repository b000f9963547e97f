/* SPDX-License-Identifier: GPL-2.0-only */
/* What is written back together with a block that must go. */
#ifndef CFLRU_CLUSTER_H
#define CFLRU_CLUSTER_H

#include "directory.h"

/*
 * Orders the write-back of the dirty @slot and of its dirty neighbours in the
 * same cluster, in ascending order. The neighbours stay where they are, clean.
 * A cluster that is all cached and nearly all dirty is written whole.
 */
void cflru_write_cluster(struct cflru_dir *dir, u32 slot);

#endif
