// SPDX-License-Identifier: GPL-2.0-only
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "error.h"
#include "outfile.h"

static char draft[PATH_MAX + sizeof(".XXXXXX")];

static void remove_draft_and_die(int number)
{
	unlink(draft);
	raise(number);
}

static void remove_draft_on_signals(void)
{
	static const int signals[] = { SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGXFSZ };
	struct sigaction action = { .sa_handler = remove_draft_and_die, .sa_flags = SA_RESETHAND };
	struct sigaction old;

	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		if (!sigaction(signals[i], NULL, &old) && old.sa_handler != SIG_IGN)
			sigaction(signals[i], &action, NULL);
}

static mode_t default_mode(void)
{
	mode_t mask = umask(0);

	umask(mask);
	return DEFFILEMODE & ~mask;
}

/* Beside the file that a symbolic link leads to, so that the link survives. */
static int open_draft(struct outfile *out, mode_t mode)
{
	int fd;

	out->path = realpath(out->name, NULL) ?: need(strdup(out->name));
	snprintf(draft, sizeof(draft), "%s.XXXXXX", out->path);
	remove_draft_on_signals();
	fd = mkstemp(draft);
	if (fd < 0) {
		int status = fail_errno(errno, "cannot write %s", out->name);

		free(out->path);
		return status;
	}
	/* This fails on FAT, which has no permissions to keep. */
	fchmod(fd, mode);
	out->file = need(fdopen(fd, "w"));
	return 0;
}

int outfile_open(struct outfile *out, const char *name)
{
	struct stat old;

	*out = (struct outfile){ .name = name };
	if (!strcmp(name, "-")) {
		int fd = dup(STDOUT_FILENO);

		out->name = "standard output";
		out->file = fd < 0 ? NULL : fdopen(fd, "w");
	} else if (stat(name, &old)) {
		return open_draft(out, default_mode());
	} else if (S_ISBLK(old.st_mode)) {
		return fail(EXIT_FAILURE, "%s is a block device; name a file instead", name);
	} else if (!S_ISREG(old.st_mode)) {
		out->file = fopen(name, "we");
	} else if (!access(name, W_OK)) {
		return open_draft(out, old.st_mode & ACCESSPERMS);
	}
	return out->file ? 0 : fail_errno(errno, "cannot write %s", out->name);
}

int outfile_close(struct outfile *out, int status)
{
	if (!status && (fflush(out->file) || (out->path && fsync(fileno(out->file)))))
		status = fail_errno(errno, "cannot write %s", out->name);
	if (fclose(out->file) && !status)
		status = fail_errno(errno, "cannot write %s", out->name);
	if (!out->path)
		return status;
	if (!status && rename(draft, out->path))
		status = fail_errno(errno, "cannot write %s", out->name);
	if (status)
		unlink(draft);
	free(out->path);
	return status;
}

int outfile_save(const char *name, const char *data, size_t size)
{
	struct outfile out;
	int status = outfile_open(&out, name);

	if (!out.file)
		return status;
	if (fwrite(data, 1, size, out.file) != size)
		status = fail_errno(errno, "cannot write %s", out.name);
	return outfile_close(&out, status);
}
