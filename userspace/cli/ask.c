// SPDX-License-Identifier: GPL-2.0-only
#include <strings.h>

#include "ask.h"
#include "error.h"

static bool is_word(const char *answer, const char *word)
{
	return !strncasecmp(answer, word, strlen(answer));
}

int ask(const char *question, bool usual, bool *yes)
{
	char line[128], *answer, *rest;

	do {
		printf("%s [%s] ", question, usual ? "Y/n" : "y/N");
		fflush(stdout);
		if (!fgets(line, sizeof(line), stdin)) {
			putchar('\n');
			return fail(EXIT_USAGE, "there is nobody to answer; give --yes");
		}
		answer = strtok_r(line, " \t\r\n", &rest);
	} while (answer && !is_word(answer, "yes") && !is_word(answer, "no"));
	*yes = answer ? is_word(answer, "yes") : usual;
	return 0;
}
