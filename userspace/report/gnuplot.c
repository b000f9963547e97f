// SPDX-License-Identifier: GPL-2.0-only
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/error.h"
#include "gnuplot.h"
#include "text.h"

void gnuplot_quote(FILE *script, const char *text)
{
	char *printable = text_printable(text), *c;

	/* Between single quotes, only a quote and the end of the line mean anything. */
	fputc('\'', script);
	for (c = printable; *c; c++) {
		/* A typographic one, so that the string holds no quote at all. */
		if (*c == '\'')
			fputs("\u2019", script);
		/* The SVG terminal lets "&#x" through, as a character's number. */
		else if (*c == '&' && c[1] == '#')
			fputs("& ", script);
		else
			fputc(*c, script);
	}
	fputc('\'', script);
	free(printable);
}

static bool spawn(int input, int output)
{
	static char *const arguments[] = { "gnuplot", "--default-settings", NULL };
	posix_spawn_file_actions_t actions;
	int error, status;
	pid_t child;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
	error = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ);
	posix_spawn_file_actions_destroy(&actions);
	if (error)
		return fail(false, "cannot run gnuplot: %s; on Debian: apt-get install gnuplot-nox",
			    strerror(error));
	if (waitpid(child, &status, 0) < 0 || status)
		return fail(false, "gnuplot failed");
	return true;
}

static char *read_all(int fd, size_t *size)
{
	off_t end = lseek(fd, 0, SEEK_END);
	char *data = need(calloc(max_t(off_t, end, 0) + 1, 1));

	*size = end;
	if (end > 0 && pread(fd, data, end, 0) == end)
		return data;
	free(data);
	return fail(NULL, "gnuplot drew nothing");
}

char *gnuplot_run(const char *script, size_t *size)
{
	int input = memfd_create("script", MFD_CLOEXEC);
	int output = memfd_create("picture", MFD_CLOEXEC);
	ssize_t length = (ssize_t)strlen(script);
	char *picture = NULL;

	if (input < 0 || output < 0 || pwrite(input, script, length, 0) != length)
		notice("cannot hand gnuplot its script: %m");
	else if (spawn(input, output))
		picture = read_all(output, size);
	if (input >= 0)
		close(input);
	if (output >= 0)
		close(output);
	return picture;
}
