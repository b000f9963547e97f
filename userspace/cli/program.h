/* SPDX-License-Identifier: GPL-2.0-only */
/* Running other programs. */
#ifndef CFLRU_CLI_PROGRAM_H
#define CFLRU_CLI_PROGRAM_H

#include "lib/portable.h"

/*
 * Runs @words, which end with NULL, and waits. Returns the program's exit status, or -1 after
 * saying why there is none. @package is the one that holds the program, for that message.
 */
int program_run(const char *const *words, const char *package);

#endif
