/* SPDX-License-Identifier: GPL-2.0-only */
/* Ctrl-C and its kin, for commands that must tidy up before they end. */
#ifndef CFLRU_CLI_INTERRUPT_H
#define CFLRU_CLI_INTERRUPT_H

#include <stdbool.h>

/* From now on SIGINT, SIGTERM and SIGHUP end a wait with EINTR, and no longer end the program. */
void catch_interrupts(void);
bool interrupted(void);

/* Returns false if it was interrupted. */
bool pause_for(double seconds);

#endif
