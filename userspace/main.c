// SPDX-License-Identifier: GPL-2.0-only
#include <locale.h>

#include "cli/error.h"
#include "cli/help.h"

static bool is_option(const char *word, const char *brief, const char *full)
{
	return !strcmp(word, brief) || !strcmp(word, full);
}

static int run(int argc, char **argv)
{
	if (argc < 1) {
		help_overview(stderr);
		return EXIT_USAGE;
	}
	if (is_option(argv[0], "-V", "--version")) {
		puts("cflructl " CFLRU_VERSION);
		return 0;
	}
	if (!is_option(argv[0], "-h", "--help") && strcmp(argv[0], "help") != 0)
		return command_dispatch(argc, argv);
	if (argc == 1) {
		help_overview(stdout);
		return 0;
	}

	/* "help COMMAND" is "COMMAND --help". */
	memmove(argv, argv + 1, (argc - 1) * sizeof(*argv));
	argv[argc - 1] = "--help";
	return command_dispatch(argc, argv);
}

int main(int argc, char **argv)
{
	int status;

	/* For the widths of names in tables. Numbers keep their decimal point. */
	setlocale(LC_CTYPE, "");
	status = run(argc - 1, argv + 1);
	if ((fflush(stdout) || ferror(stdout)) && !status)
		return fail(EXIT_FAILURE, "cannot write to standard output: %s", strerror(errno));
	return status;
}
