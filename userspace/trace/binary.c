// SPDX-License-Identifier: GPL-2.0-only
#include <glob.h>

#include "binary.h"
#include "cli/error.h"

#define PER_CPU ".blktrace."

struct stream {
	char *path;
	struct trace_unpack *unpack;
	u64 number; /* of the last record that was taken */
	size_t at;
	size_t end;
	size_t length; /* of the whole record at @at, or 0 if that is not known yet */
	u8 buffer[TRACE_TEXT_CHUNK];
};

struct trace_binary {
	struct trace_parser *parser;
	const struct trace_binary_format *format;
	struct stream **streams; /* the first does not own its @unpack */
	u32 count;
	struct stream *current;
};

/* Returns where the processor's number begins in @path, or NULL. */
static const char *find_cpu(const char *path)
{
	const char *mark = strstr(basename(path), PER_CPU);

	return mark && trace_is_digit(mark[strlen(PER_CPU)]) ? mark + strlen(PER_CPU) : NULL;
}

const struct trace_format *trace_binary_detect(struct trace_parser *parser, const char *path,
					       const u8 *data, size_t size)
{
	for (const struct trace_format *format = trace_formats; format->name; format++) {
		const struct trace_binary_format *binary = format->binary;

		/* The file of a processor that did no I/O is empty. */
		if (binary &&
		    (size ? binary->recognise(parser, data, size) : binary->time && find_cpu(path)))
			return format;
	}
	return NULL;
}

static struct stream *add_stream(struct trace_binary *binary, const char *path,
				 struct trace_unpack *unpack)
{
	struct stream *stream = need(calloc(1, sizeof(*stream)));

	binary->streams =
		need(reallocarray(binary->streams, binary->count + 1, sizeof(struct stream *)));
	binary->streams[binary->count++] = stream;
	stream->path = need(strdup(path));
	stream->unpack = unpack;
	return stream;
}

/* Moves what is left to the front, and reads more. Returns 0 or TRACE_BINARY_LOST. */
static int refill(struct trace_binary *binary, struct stream *stream)
{
	ssize_t got;

	stream->end -= stream->at;
	memmove(stream->buffer, stream->buffer + stream->at, stream->end);
	stream->at = 0;
	got = trace_unpack_read(stream->unpack, (char *)stream->buffer + stream->end,
				sizeof(stream->buffer) - stream->end);
	if (got < 0)
		return trace_refuse(binary->parser, TRACE_BINARY_LOST, "%s", stream->unpack->error);
	stream->end += got;
	return 0;
}

static int add_file(struct trace_binary *binary, const char *path)
{
	struct stream *stream = add_stream(binary, path, need(calloc(1, sizeof(*stream->unpack))));

	if (trace_unpack_open(stream->unpack, path) || refill(binary, stream))
		return fail(-1, "%s: %s", path, stream->unpack->error);
	return 0;
}

/* Adds the files whose names differ from @path only in the number at @cpu. */
static int add_other_cpus(struct trace_binary *binary, const char *path, const char *cpu)
{
	const char *suffix = cpu + strspn(cpu, "0123456789");
	char *pattern = need(calloc(2, strlen(path) + 1)), *to = pattern;
	glob_t found = {};
	int error = 0;

	for (const char *c = path; c < cpu; c++) {
		if (strchr("*?[\\", *c))
			*to++ = '\\';
		*to++ = *c;
	}
	*to = '*';
	if (glob(pattern, GLOB_ERR, NULL, &found))
		error = fail(-1, "%s: cannot list the files of the other processors", path);
	for (size_t i = 0; i < found.gl_pathc && !error; i++) {
		const char *number = find_cpu(found.gl_pathv[i]);

		if (number && strcmp(number, cpu) != 0 &&
		    !strcmp(number + strspn(number, "0123456789"), suffix))
			error = add_file(binary, found.gl_pathv[i]);
	}
	globfree(&found);
	free(pattern);
	return error;
}

/* Finds which kind of event counts, from all the records at hand. */
static void learn(struct trace_binary *binary)
{
	struct trace_parser scout = *binary->parser;

	for (u32 i = 0; i < binary->count; i++) {
		const u8 *at = binary->streams[i]->buffer, *end = at + binary->streams[i]->end;
		size_t length;

		while ((length = binary->format->measure(&scout, at, end - at)) &&
		       length <= (size_t)(end - at)) {
			struct trace_record record = {};

			binary->format->decode(&scout, at, &record);
			at += length;
		}
	}
	trace_learn_events(binary->parser, &scout);
}

struct trace_binary *trace_binary_open(struct trace_parser *parser, const char *path,
				       struct trace_unpack *unpack, const u8 *data, size_t size)
{
	struct trace_binary *binary = need(calloc(1, sizeof(*binary)));
	const char *cpu = find_cpu(path);

	binary->parser = parser;
	binary->format = parser->format->binary;
	binary->current = add_stream(binary, path, unpack);
	binary->current->end = size;
	memcpy(binary->current->buffer, data, size);
	if (binary->format->time && cpu && add_other_cpus(binary, path, cpu)) {
		trace_binary_close(binary);
		return NULL;
	}
	learn(binary);
	return binary;
}

void trace_binary_close(struct trace_binary *binary)
{
	if (!binary)
		return;
	for (u32 i = 0; i < binary->count; i++) {
		struct stream *stream = binary->streams[i];

		if (i) {
			trace_unpack_close(stream->unpack);
			free(stream->unpack);
		}
		free(stream->path);
		free(stream);
	}
	free(binary->streams);
	free(binary);
}

/* Sets stream->length, unless the stream has ended. Returns 0, or as trace_binary_next(). */
static int find_record(struct trace_binary *binary, struct stream *stream)
{
	while (!stream->length) {
		size_t left = stream->end - stream->at;
		size_t length = binary->format->measure(binary->parser, stream->buffer + stream->at,
							left);

		if (!length)
			return TRACE_BINARY_LOST;
		if (length <= left) {
			stream->length = length;
		} else if (!stream->unpack->ended) {
			if (refill(binary, stream))
				return TRACE_BINARY_LOST;
		} else {
			stream->at = stream->end;
			return left ? trace_refuse(binary->parser, -EINVAL,
						   "the file ends inside the record") :
				      0;
		}
	}
	return 0;
}

static u64 time_of(const struct trace_binary *binary, const struct stream *stream)
{
	return binary->format->time(stream->buffer + stream->at);
}

int trace_binary_next(struct trace_binary *binary, struct trace_record *record)
{
	struct stream *earliest = NULL;
	int result;

	for (u32 i = 0; i < binary->count; i++) {
		struct stream *stream = binary->streams[i];

		result = find_record(binary, stream);
		if (result) {
			binary->current = stream;
			stream->number++;
			return result;
		}
		if (stream->length &&
		    (!earliest || time_of(binary, stream) < time_of(binary, earliest)))
			earliest = stream;
	}
	if (!earliest)
		return binary->format->end ? binary->format->end(binary->parser) : TRACE_BINARY_END;
	*record = (struct trace_record){};
	result = binary->format->decode(binary->parser, earliest->buffer + earliest->at, record);
	binary->current = earliest;
	earliest->number++;
	earliest->at += earliest->length;
	earliest->length = 0;
	return result > 0 ? trace_check_limits(binary->parser, record) : result;
}

const char *trace_binary_place(const struct trace_binary *binary, u64 *number)
{
	*number = binary->current->number;
	return binary->current->path;
}

u32 trace_binary_nr_files(const struct trace_binary *binary)
{
	return binary->count;
}
