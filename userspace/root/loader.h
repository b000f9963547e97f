/* SPDX-License-Identifier: GPL-2.0-only */
/* A boot loader cannot read a sealed device, so it must not need the root file system. */
#ifndef CFLRU_ROOT_LOADER_H
#define CFLRU_ROOT_LOADER_H

/* Fails, and says why, unless the loader is known to keep off it. Returns an exit code. */
int root_check_loader(void);

#endif
