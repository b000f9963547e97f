// SPDX-License-Identifier: GPL-2.0-only
#include <sys/stat.h>
#include <unistd.h>

#include "cli/error.h"
#include "cli/outfile.h"
#include "cli/progress.h"
#include "copy.h"

#define PIECE_BYTES BIT(20)

/* Returns how many bytes could not be read, and are zeroes instead. */
static u64 salvage(int fd, u8 *data, size_t size, u64 offset)
{
	u64 lost = 0;

	for (size_t at = 0; at < size; at += CFLRU_BLOCK_SIZE) {
		size_t some = min_t(size_t, size - at, CFLRU_BLOCK_SIZE);

		if (!read_fully(fd, data + at, some, offset + at))
			continue;
		memset(data + at, 0, some);
		lost += some;
	}
	return lost;
}

static bool is_zeroes(const u8 *data, size_t size)
{
	return !*data && !memcmp(data, data + 1, size - 1);
}

/* Zeroes become holes. */
static int copy_all(const struct volume *source, int fd, const char *image, bool force)
{
	u8 *data = need(malloc(PIECE_BYTES));
	int r = ftruncate(fd, (off_t)source->whole_bytes) ? -errno : 0;
	u64 lost = 0;

	progress_start("Copying", source->whole_bytes);
	for (u64 at = 0; at < source->whole_bytes && !r && (force || !lost); at += PIECE_BYTES) {
		size_t size = min_t(u64, source->whole_bytes - at, PIECE_BYTES);

		if (read_fully(source->fd, data, size, at))
			lost += salvage(source->fd, data, size, at);
		if (!is_zeroes(data, size))
			r = write_fully(fd, data, size, at);
		progress_add(size);
	}
	progress_finish();
	free(data);

	if (r)
		return fail_errno(-r, "cannot write %s", image);
	if (lost && !force)
		return fail(EXIT_FAILURE,
			    "parts of %s cannot be read; --force copies them as zeroes",
			    source->path);
	if (lost)
		notice("%llu bytes of %s cannot be read, and are zeroes in %s", lost, source->path,
		       image);
	return 0;
}

int volume_recover_to(struct volume *source, const char *image, struct recovery *recovery)
{
	struct recovery trial = { .dry_run = true };
	struct volume copy = *source;
	struct outfile out;
	struct stat old;
	int status;

	if (!lstat(image, &old))
		return fail(EXIT_FAILURE, "%s exists already; --output makes a new file", image);

	/* A refusal should come before the long copy. But only the copy gets past read errors. */
	status = recovery->force ? 0 : volume_recover(source, &trial);
	status = status ?: outfile_open(&out, image);
	if (status)
		return status;

	/* The image holds every file of the card, whoever may read them there. */
	copy.fd = fileno(out.file);
	fchmod(copy.fd, 0600);
	status = copy_all(source, copy.fd, image, recovery->force);
	return outfile_close(&out, status ?: volume_recover(&copy, recovery));
}
