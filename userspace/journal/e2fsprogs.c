// SPDX-License-Identifier: GPL-2.0-only
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/error.h"
#include "e2fsprogs.h"

#define FSCK_CORRECTED 1

/* A user who works on an image often has no sbin in the PATH. */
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

static int run(const char *const *words, int worst_status)
{
	int error, status;
	pid_t child;

	fflush(stdout);
	error = spawn(&child, words);
	if (error)
		return fail(EXIT_FAILURE, "cannot start %s, which is part of e2fsprogs: %s",
			    words[0], strerror(error));
	while (waitpid(child, &status, 0) < 0)
		if (errno != EINTR)
			return fail_errno(errno, "cannot wait for %s", words[0]);
	if (!WIFEXITED(status) || WEXITSTATUS(status) > worst_status)
		return fail(EXIT_FAILURE, "%s has failed, so no journal was made", words[0]);
	return 0;
}

/* e2fsprogs would take what follows a question mark as options, and open another file. */
int ext4_check(const char *path)
{
	if (strchr(path, '?'))
		return fail(EXIT_FAILURE, "e2fsprogs cannot open %s, for the '?' in its name",
			    path);
	return run((const char *[]){ "e2fsck", "-f", "-p", "--", path, NULL }, FSCK_CORRECTED);
}

int ext4_shrink(const char *path, u64 bytes)
{
	struct stat before;
	char size[32];
	int status;

	if (stat(path, &before))
		return fail_errno(errno, "%s", path);
	snprintf(size, sizeof(size), "%lluK", bytes >> 10);
	status = run((const char *[]){ "resize2fs", "--", path, size, NULL }, 0);

	/* resize2fs cuts a file off where the file system now ends. */
	if (S_ISREG(before.st_mode) && truncate(path, before.st_size))
		return fail_errno(errno, "cannot give %s its size back", path);
	return status;
}

int ext4_cut_journal(const char *path)
{
	int status = run((const char *[]){ "tune2fs", "-O", "^has_journal", "--", path, NULL }, 0);
	char size[32];

	if (status)
		return status;
	snprintf(size, sizeof(size), "size=%d", EXT4_CUT_JOURNAL_MIB);
	status = run((const char *[]){ "tune2fs", "-J", size, "--", path, NULL }, 0);
	if (status)
		notice("%s now lacks ext4's own journal; 'tune2fs -j' gives it one", path);
	return status;
}
