/* SPDX-License-Identifier: GPL-2.0-only */
/* Recovers an ext4 image with e2fsprogs, so that nothing has to be mounted. */
#ifndef SUPPORT_EXT4_H
#define SUPPORT_EXT4_H

#include "load.h"

#define EXT4_BYTES (16 << 20)

/* Where ext4_recover() leaves the files. It works in the current directory. */
#define EXT4_RECOVERED "recovered"

/* Replays the journal of a copy. Returns whether that was all the repair it needed. */
bool ext4_recover(const struct wreck *wreck);

#endif
