// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "file.h"

/* Added to zlib's window bits, this asks for gzip's header and checksum. */
#define GZIP_WRAPPER 16

static int fail(struct trace_file *file, const char *cause)
{
	file->error = cause;
	return -1;
}

/* Reads at least @wanted bytes, unless the file ends first. */
static int refill(struct trace_file *file, size_t wanted)
{
	size_t have = 0;

	while (have < wanted) {
		ssize_t got = read(file->fd, file->raw + have, sizeof(file->raw) - have);

		if (!got)
			break;
		if (got > 0)
			have += got;
		else if (errno != EINTR)
			return fail(file, strerror(errno));
	}
	file->position += (off_t)have;
	file->stream.next_in = file->raw;
	file->stream.avail_in = have;
	return 0;
}

int trace_file_open(struct trace_file *file, const char *path)
{
	static const u8 magic[] = { 0x1f, 0x8b };
	struct stat status;

	file->fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);
	if (file->fd < 0 || fstat(file->fd, &status))
		return fail(file, strerror(errno));
	if (S_ISREG(status.st_mode))
		file->size = status.st_size;
	if (refill(file, sizeof(magic)))
		return -1;
	if (memcmp(file->raw, magic, sizeof(magic)) != 0)
		return 0;
	if (inflateInit2(&file->stream, MAX_WBITS + GZIP_WRAPPER) != Z_OK)
		return fail(file, strerror(ENOMEM));
	file->gzip = true;
	return 0;
}

static ssize_t read_gzip(struct trace_file *file)
{
	z_stream *stream = &file->stream;

	stream->next_out = file->inflated;
	stream->avail_out = sizeof(file->inflated);
	while (stream->next_out == file->inflated) {
		int result;

		if (!stream->avail_in && refill(file, 1))
			return -1;
		if (!stream->avail_in && !file->inside_member)
			return 0;
		result = inflate(stream, Z_NO_FLUSH);
		file->inside_member = result != Z_STREAM_END;
		if (result == Z_STREAM_END)
			inflateReset(stream);
		else if (result == Z_BUF_ERROR)
			return fail(file, "the gzip data is truncated");
		else if (result != Z_OK)
			return fail(file, "the gzip data is corrupt");
	}
	return stream->next_out - file->inflated;
}

ssize_t trace_file_read(struct trace_file *file, const void **data)
{
	ssize_t length;

	*data = file->gzip ? file->inflated : file->raw;
	if (file->gzip)
		return read_gzip(file);
	if (!file->stream.avail_in && refill(file, 1))
		return -1;
	length = (ssize_t)file->stream.avail_in;
	file->stream.avail_in = 0;
	return length;
}

void trace_file_close(struct trace_file *file)
{
	if (file->gzip)
		inflateEnd(&file->stream);
	if (file->fd >= 0)
		close(file->fd);
}
