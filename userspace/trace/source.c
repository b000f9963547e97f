// SPDX-License-Identifier: GPL-2.0-only
#include <unistd.h>

#include "announce.h"
#include "cli/error.h"
#include "source.h"

/* Returns the binary format that the options name or the @size bytes at @data show, or NULL. */
static const struct trace_format *binary_format(struct trace_source *source, const u8 *data,
						size_t size)
{
	const struct trace_format *named, *shown;

	if (source->options->columns)
		return NULL;
	shown = trace_binary_detect(&source->parser, source->name, data, size);
	if (!source->options->format)
		return shown;
	named = trace_format_find(source->options->format);
	if (!named || !named->binary)
		return NULL;
	named->binary->recognise(&source->parser, data, size);
	return named;
}

static int begin_binary(struct trace_source *source, const u8 *data, size_t size)
{
	if (size && !memchr(data, '\0', size))
		return fail(-1, "%s: this is text, and %s is a binary format", source->name,
			    source->parser.format->name);
	source->binary = trace_binary_open(&source->parser, source->name, &source->text.unpack,
					   data, size);
	return source->binary ? 0 : -1;
}

static int begin_text(struct trace_source *source, ssize_t size)
{
	struct trace_text *text = &source->text;

	if (trace_text_begin(text, size))
		return fail(-1, "%s: %s", source->name, text->error);
	return trace_detect(source->name, source->options, &text->lines, &source->parser,
			    &source->preamble);
}

struct trace_source *trace_source_open(const char *path, const char *name,
				       const struct trace_options *options)
{
	struct trace_source *source;
	struct trace_parser *parser;
	const u8 *data;
	ssize_t size;

	if (!strcmp(path, "-") && isatty(STDIN_FILENO))
		return fail(NULL, "standard input is a terminal; pipe a trace in, or name a file");
	source = need(calloc(1, sizeof(*source)));
	source->name = name;
	source->options = options;
	parser = &source->parser;
	data = (const u8 *)source->text.buffer;
	size = trace_text_peek(&source->text, path);
	parser->format = size < 0 ? NULL : binary_format(source, data, size);
	if (parser->format ? begin_binary(source, data, size) : begin_text(source, size)) {
		trace_source_close(source);
		return NULL;
	}
	if (parser->format->binary == &trace_log_writes) {
		parser->log_writes.duration = options->duration;
		parser->timed = options->duration;
	}
	parser->events.ignore_remaps = options->partition_start;
	if (!options->quiet)
		trace_announce(name, parser, &source->preamble,
			       source->binary ? trace_binary_nr_files(source->binary) : 1);
	return source;
}

void trace_source_close(struct trace_source *source)
{
	if (!source)
		return;
	trace_binary_close(source->binary);
	trace_text_close(&source->text);
	free(source);
}

const char *trace_source_place(const struct trace_source *source, u64 *number)
{
	*number = source->text.lines.number;
	return source->binary ? trace_binary_place(source->binary, number) : source->name;
}
