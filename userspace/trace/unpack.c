// SPDX-License-Identifier: GPL-2.0-only
#include <archive.h>
#include <archive_entry.h>

#include "unpack.h"

static int fail(struct trace_unpack *unpack, const char *cause)
{
	snprintf(unpack->error, sizeof(unpack->error), "%s", cause);
	return -1;
}

static int fail_in_archive(struct trace_unpack *unpack)
{
	const char *detail = archive_error_string(unpack->archive);

	if (unpack->file.error)
		return fail(unpack, unpack->file.error);
	snprintf(unpack->error, sizeof(unpack->error),
		 "the compressed data is truncated or corrupt (%s)", detail ?: "no detail");
	return -1;
}

static la_ssize_t read_file(struct archive *archive __always_unused, void *file, const void **data)
{
	return trace_file_read(file, data);
}

/* macOS packs a "._NAME" beside each file. */
static bool holds_data(struct archive_entry *entry)
{
	const char *path = archive_entry_pathname(entry) ?: "";
	const char *slash = strrchr(path, '/');

	return archive_entry_filetype(entry) == AE_IFREG &&
	       strncmp(slash ? slash + 1 : path, "._", 2) != 0;
}

/* Returns 1 at the start of a file, 0 if there is no other, or -1. */
static int next_member(struct trace_unpack *unpack)
{
	struct archive_entry *entry;

	do {
		int result = archive_read_next_header(unpack->archive, &entry);

		/* A read that fails while libarchive looks ahead can pass for the end. */
		if (unpack->file.error || result < ARCHIVE_WARN || result == ARCHIVE_RETRY)
			return fail_in_archive(unpack);
		if (result == ARCHIVE_EOF)
			return 0;
	} while (!holds_data(entry));
	return 1;
}

int trace_unpack_open(struct trace_unpack *unpack, const char *path)
{
	struct archive *archive;
	int found;

	if (trace_file_open(&unpack->file, path))
		return fail(unpack, unpack->file.error);
	archive = archive_read_new();
	if (!archive)
		return fail(unpack, strerror(ENOMEM));
	unpack->archive = archive;
	archive_read_support_filter_bzip2(archive);
	archive_read_support_filter_xz(archive);
	archive_read_support_filter_zstd(archive);
	archive_read_support_format_empty(archive);
	archive_read_support_format_raw(archive);
	archive_read_support_format_tar(archive);
	archive_read_support_format_zip_streamable(archive);
	/* Go on past the end of a tar archive, to the checksum of its compression. */
	archive_read_set_format_option(archive, "tar", "read_concatenated_archives", "1");
	if (archive_read_open(archive, &unpack->file, NULL, read_file, NULL))
		return fail_in_archive(unpack);
	found = next_member(unpack);
	unpack->ended = !found;
	return found < 0 ? -1 : 0;
}

static int finish(struct trace_unpack *unpack)
{
	int found = next_member(unpack);

	unpack->ended = true;
	if (found > 0)
		return fail(unpack, "the archive holds more than one file; unpack the one to read");
	return found;
}

ssize_t trace_unpack_read(struct trace_unpack *unpack, char *buffer, size_t size)
{
	size_t have = 0;

	while (have < size && !unpack->ended) {
		ssize_t got = archive_read_data(unpack->archive, buffer + have, size - have);

		if (got < 0)
			return fail_in_archive(unpack);
		if (!got && finish(unpack))
			return -1;
		have += got;
	}
	return (ssize_t)have;
}

void trace_unpack_close(struct trace_unpack *unpack)
{
	archive_read_free(unpack->archive);
	trace_file_close(&unpack->file);
}
