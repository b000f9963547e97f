/* SPDX-License-Identifier: GPL-2.0-only */
/* Flushes from above. */
#ifndef CFLRU_FLUSH_H
#define CFLRU_FLUSH_H

#include "request.h"

void cflru_map_flush(struct cflru_io *io);

/*
 * Takes a FUA write, and returns true, if the last flush or commit has failed.
 *
 * A file system's commit block is a flush and a FUA write in one bio. In most
 * kernels, device-mapper sends the write even if the flush has failed, and
 * reports only how the write went. So the flush is tried again, and the write
 * fails with it or else goes ahead.
 */
bool cflru_flush_before(struct cflru_io *io);

void cflru_flush_work(struct work_struct *work);

#endif
