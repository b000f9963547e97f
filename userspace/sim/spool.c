// SPDX-License-Identifier: GPL-2.0-only
#include <unistd.h>

#include "cli/error.h"
#include "spool.h"

static const char *choose_folder(void)
{
	const char *folder = getenv("TMPDIR");

	if (folder && *folder)
		return folder;
	/* /tmp is often in memory, which a long trace would fill. */
	return access("/var/tmp", W_OK) ? "/tmp" : "/var/tmp";
}

static FILE *create(const char *folder)
{
	char *path = format_string("%s/cflructl.XXXXXX", folder);
	int fd = mkstemp(path);

	if (fd >= 0)
		unlink(path);
	free(path);
	return fd < 0 ? NULL : need(fdopen(fd, "w+"));
}

int sim_spool_append(struct sim_spool *spool, const struct sim_event *events, size_t count)
{
	if (!spool->file) {
		spool->folder = choose_folder();
		spool->file = create(spool->folder);
	}
	if (!spool->file || fwrite(events, sizeof(*events), count, spool->file) != count ||
	    fflush(spool->file))
		return fail(EXIT_FAILURE,
			    "cannot write a temporary file in %s: %m; TMPDIR names another folder",
			    spool->folder);
	spool->count += count;
	return 0;
}

ssize_t sim_spool_read(const struct sim_spool *spool, u64 *place, struct sim_event *events)
{
	ssize_t count = (ssize_t)min_t(u64, spool->count - *place, SIM_BATCH);
	ssize_t bytes = count * (ssize_t)sizeof(*events);

	if (count &&
	    pread(fileno(spool->file), events, bytes, (off_t)(*place * sizeof(*events))) != bytes)
		return fail(-1, "cannot read the temporary file in %s back", spool->folder);
	*place += count;
	return count;
}

void sim_spool_exit(struct sim_spool *spool)
{
	if (spool->file)
		fclose(spool->file);
	spool->file = NULL;
}
