/* SPDX-License-Identifier: GPL-2.0-only */
/* Flushes from above. */
#ifndef CFLRU_FLUSH_H
#define CFLRU_FLUSH_H

#include "request.h"

void cflru_map_flush(struct cflru_io *io);
void cflru_flush_work(struct work_struct *work);

#endif
