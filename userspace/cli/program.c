// SPDX-License-Identifier: GPL-2.0-only
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "error.h"
#include "program.h"

/* A plain su leaves sbin out of the path, and a user who works on an image often lacks it too. */
static int spawn(pid_t *child, const char *const *words)
{
	static const char *const directories[] = { "", "/usr/sbin/", "/sbin/" };
	int error = ENOENT;

	for (size_t i = 0; i < ARRAY_SIZE(directories) && error == ENOENT; i++) {
		char *program = format_string("%s%s", directories[i], words[0]);

		error = posix_spawnp(child, program, NULL, NULL, (char *const *)words, environ);
		free(program);
	}
	return error;
}

int program_run(const char *const *words, const char *package)
{
	int error, status;
	pid_t child;

	fflush(stdout);
	error = spawn(&child, words);
	if (error)
		return fail(-1, "cannot start %s, which is part of %s: %s", words[0], package,
			    strerror(error));
	while (waitpid(child, &status, 0) < 0)
		if (errno != EINTR)
			return fail(-1, "cannot wait for %s: %s", words[0], strerror(errno));
	if (!WIFEXITED(status))
		return fail(-1, "%s was ended by a signal: %s", words[0],
			    strsignal(WTERMSIG(status)));
	return WEXITSTATUS(status);
}
