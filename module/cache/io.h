/* SPDX-License-Identifier: GPL-2.0-only */
/* Reads and writes that go through the buffers. */
#ifndef CFLRU_IO_H
#define CFLRU_IO_H

#include "request.h"

/* Serves what is left of @bio, or parks it. @first_in_line says that it has waited for a slot. */
void cflru_serve(struct cflru_io *io, struct bio *bio, bool first_in_line);

/* Takes parked bios up again. */
void cflru_ready_work(struct work_struct *work);

#endif
