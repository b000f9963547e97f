/* SPDX-License-Identifier: GPL-2.0-only */
/* Questions to the person at the terminal. */
#ifndef CFLRU_CLI_ASK_H
#define CFLRU_CLI_ASK_H

#include "lib/portable.h"

/* Sets *@yes, to @usual for an empty line. Fails if the input ends. Returns an exit code. */
int ask(const char *question, bool usual, bool *yes);

#endif
