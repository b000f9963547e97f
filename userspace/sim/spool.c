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

static int append(struct sim_spool *spool, const void *items, size_t size, size_t count)
{
	if (!spool->file) {
		spool->folder = choose_folder();
		spool->file = create(spool->folder);
	}
	if (!spool->file || fwrite(items, size, count, spool->file) != count || fflush(spool->file))
		return fail(EXIT_FAILURE,
			    "cannot write a temporary file in %s: %m; TMPDIR names another folder",
			    spool->folder);
	spool->count += count;
	return 0;
}

static int fetch(const struct sim_spool *spool, u64 *place, void *items, size_t size, size_t count)
{
	ssize_t bytes = (ssize_t)(count * size);

	if (count && pread(fileno(spool->file), items, bytes, (off_t)(*place * size)) != bytes)
		return fail(EXIT_FAILURE, "cannot read the temporary file in %s back",
			    spool->folder);
	*place += count;
	return 0;
}

int sim_spool_append(struct sim_spool *spool, const struct sim_event *events, size_t count)
{
	return append(spool, events, sizeof(*events), count);
}

ssize_t sim_spool_read(const struct sim_spool *spool, u64 *place, struct sim_event *events)
{
	ssize_t count = (ssize_t)min_t(u64, spool->count - *place, SIM_BATCH);

	return fetch(spool, place, events, sizeof(*events), count) ? -1 : count;
}

int sim_spool_append_block(struct sim_spool *spool, const struct sim_block *block)
{
	return append(spool, block, sizeof(*block), 1);
}

int sim_spool_read_block(const struct sim_spool *spool, u64 *place, struct sim_block *block)
{
	return fetch(spool, place, block, sizeof(*block), 1);
}

void sim_spool_exit(struct sim_spool *spool)
{
	if (spool->file)
		fclose(spool->file);
	spool->file = NULL;
}
