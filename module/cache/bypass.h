/* SPDX-License-Identifier: GPL-2.0-only */
/* Bios that go to the device as they are, past the buffers. */
#ifndef CFLRU_BYPASS_H
#define CFLRU_BYPASS_H

#include "request.h"

/* Reads the next @bytes of the bio, whose blocks have no slots. */
void cflru_bypass_read(struct cflru_io *io, unsigned int bytes);

/* Leaves the rest of a bio that changes the device to the worker, which may wait. */
void cflru_queue_bypass(struct cflru_io *io);
void cflru_bypass_work(struct work_struct *work);

/*
 * Sends a new bio on if it continues a long stream and none of it is cached.
 * If not, it goes through buffers, and the directory comes to the same counts.
 */
bool cflru_map_stream(struct cflru_io *io);

#endif
