/* SPDX-License-Identifier: GPL-2.0-only */
/* Recovering into a new image, for a card that takes no more writes. */
#ifndef CFLRU_JOURNAL_COPY_H
#define CFLRU_JOURNAL_COPY_H

#include "actions.h"

/*
 * Copies the whole file or device that @source is part of, and recovers the copy. It gets the name
 * @image only when that is done. Returns an exit code.
 */
int volume_recover_to(struct volume *source, const char *image, struct recovery *recovery);

#endif
