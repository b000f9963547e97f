// SPDX-License-Identifier: GPL-2.0-only
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "cli/error.h"
#include "cli/program.h"
#include "e2fsprogs.h"

#define FSCK_CORRECTED 1

static int run(const char *const *words, int worst_status)
{
	int status = program_run(words, "e2fsprogs");

	if (status < 0 || status > worst_status)
		return fail(EXIT_FAILURE, "%s has failed on the file system", words[0]);
	return 0;
}

/*
 * A board with no clock boots in 1970. e2fsck then does not note the check, and resize2fs refuses
 * a file system that was mounted since its last one.
 */
static void correct_clock(u64 last_mount)
{
	char seconds[32];

	snprintf(seconds, sizeof(seconds), "%llu", last_mount);
	if ((u64)time(NULL) < last_mount)
		setenv("E2FSCK_TIME", seconds, true);
}

/* e2fsprogs would take what follows a question mark as options, and open another file. */
int ext4_check(const char *path, u64 last_mount)
{
	if (strchr(path, '?'))
		return fail(EXIT_FAILURE, "e2fsprogs cannot open %s, for the '?' in its name",
			    path);
	correct_clock(last_mount);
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

int ext4_grow(const char *path)
{
	return run((const char *[]){ "resize2fs", "--", path, NULL }, 0);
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
