/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A subcommand is one file in cmd/, which ends with REGISTER_COMMAND(). Option
 * parsing, --help, the man page and bash completion all come from what it declares.
 */
#ifndef CFLRU_CLI_COMMAND_H
#define CFLRU_CLI_COMMAND_H

#include "lib/portable.h"

/* Has one of @flag, @value and @parse. */
struct command_option {
	const char *name; /* without the dashes */
	char letter; /* optional */
	const char *argument; /* "SIZE", or choices as "a|b"; NULL if it takes none */
	const char *help;
	bool *flag;
	const char **value; /* the last one given */
	int (*parse)(const char *value); /* called for each one given; returns an exit code */
};

/* --output, whose @text is for output_parse_format(). */
#define OPTION_OUTPUT(text)                                                    \
	{                                                                      \
		.name = "output", .letter = 'o', .argument = "table|csv|json", \
		.help = "the form of the results", .value = (text)             \
	}

#define OPTION_DRY_RUN(given)                                                       \
	{                                                                           \
		.name = "dry-run", .letter = 'n',                                   \
		.help = "print the table line, and change nothing", .flag = (given) \
	}

#define ANY_NUMBER INT_MAX

struct command {
	const char *name; /* one word, or two as in "trace info" */
	const char *summary; /* a phrase, in lower case */
	const char *usage; /* the operands: "NAME [DEVICE]" */
	const char *description; /* optional; lines of up to 80 columns, each ending in \n */
	const char *examples; /* the same: command lines, and comments that begin with # */
	const struct command_option *options; /* optional; ends with a zeroed element */
	int min_operands;
	int max_operands;

	/* Gets the operands alone, from argv[0]. Returns an exit code. */
	int (*run)(int argc, char **argv);

	struct command *next;
};

/* In alphabetical order. */
extern struct command *commands;

void command_register(struct command *command);

#define REGISTER_COMMAND(command)                                             \
	static __attribute__((__constructor__)) void register_##command(void) \
	{                                                                     \
		command_register(&(command));                                 \
	}

/* Runs the command that @argv names, from argv[0]. Returns an exit code. */
int command_dispatch(int argc, char **argv);

/* Whether @group is the first of two words in the name. */
bool command_in_group(const struct command *command, const char *group);

#endif
