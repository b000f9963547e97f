// SPDX-License-Identifier: GPL-2.0-only
#include "help.h"

#define HELP_COLUMN 30
#define LINE_WIDTH 80

void help_group(const char *group, FILE *file)
{
	const struct command *command;

	fputs("Commands:\n", file);
	for (command = commands; command; command = command->next)
		if (!group || command_in_group(command, group))
			fprintf(file, "  %-15s  %s\n", command->name, command->summary);
}

void help_overview(FILE *file)
{
	fputs("Usage: cflructl COMMAND [OPTION]... [ARGUMENT]...\n", file);
	fputs("Manage, watch and simulate dm-cflru, a RAM cache that spares flash.\n\n", file);
	help_group(NULL, file);
	fputs("\nOptions:\n", file);
	fputs("  -h, --help     show this help, or after a command its options and examples\n",
	      file);
	fputs("  -V, --version  show the version\n\n", file);
	fputs("The manual is cflructl(8).\n", file);
}

/* Prints @text from HELP_COLUMN on, the cursor being at @column. */
static void print_wrapped(const char *text, int column)
{
	bool fresh_line = column >= HELP_COLUMN - 1;

	while (*text) {
		int length = (int)strcspn(text, "\n ");

		if (fresh_line || (column >= HELP_COLUMN && column + 1 + length > LINE_WIDTH)) {
			putchar('\n');
			column = 0;
		}
		column += printf("%*s%.*s", max(HELP_COLUMN - column, 1), "", length, text);
		text += length + strspn(text + length, "\n ");
		fresh_line = false;
	}
	putchar('\n');
}

static void print_option(const struct command_option *option)
{
	int column = option->letter ? printf("  -%c, ", option->letter) : printf("%6s", "");

	column += printf("--%s", option->name);
	if (option->argument)
		column += printf(" %s", option->argument);
	print_wrapped(option->help, column);
}

static void print_indented(const char *text)
{
	while (*text) {
		int length = (int)strcspn(text, "\n");

		printf("%s%.*s\n", length ? "  " : "", length, text);
		text += length + !!text[length];
	}
}

void help_command(const struct command *command)
{
	static const struct command_option help = { "help", 'h', .help = "show this help" };
	const struct command_option *option;

	printf("Usage: cflructl %s [OPTION]... %s\n", command->name, command->usage ?: "");
	printf("%c%s.\n", toupper(*command->summary), command->summary + 1);
	if (command->description)
		printf("\n%s", command->description);
	puts("\nOptions:");
	for (option = command->options; option && option->name; option++)
		print_option(option);
	print_option(&help);
	puts("\nExamples:");
	print_indented(command->examples);
}
