/* SPDX-License-Identifier: GPL-2.0-only */
/* The text of --help. */
#ifndef CFLRU_CLI_HELP_H
#define CFLRU_CLI_HELP_H

#include "command.h"

void help_overview(FILE *file);

/* Lists the commands whose first word is @group, or all of them for NULL. */
void help_group(const char *group, FILE *file);

void help_command(const struct command *command);

#endif
