/* SPDX-License-Identifier: GPL-2.0-only */
/* A file as whole lines that end in '\n', whatever its encoding and its own line ends. */
#ifndef CFLRU_TRACE_TEXT_H
#define CFLRU_TRACE_TEXT_H

#include <iconv.h>

#include "unpack.h"

#define TRACE_TEXT_CHUNK (256 * 1024UL)

/* A parser may load this many bytes from any place in a line. */
#define TRACE_TEXT_SLACK 16

/* The lines from @next up to @end, of which the first is line @number + 1 of the file. */
struct trace_lines {
	const char *next;
	const char *end;
	u64 number;
};

struct trace_text {
	struct trace_lines lines;
	const char *error;

	struct trace_unpack unpack;
	size_t tail; /* the length of the unfinished line at lines.end */
	bool after_cr;

	iconv_t decoder; /* NULL unless the file is in UTF-16 or UTF-32 */
	size_t undecoded;
	char wide[TRACE_TEXT_CHUNK];

	/* A tail, and a chunk that grows by half if it is decoded. */
	char buffer[3 * TRACE_TEXT_CHUNK];
};

/*
 * Opens @path with a zeroed @text, and puts its first bytes in text->buffer as they
 * are. Returns how many. This and the next two return -1 with text->error set.
 */
ssize_t trace_text_peek(struct trace_text *text, const char *path);

/* Turns the @length bytes that trace_text_peek() gave into the first lines. */
int trace_text_begin(struct trace_text *text, ssize_t length);

/* Replaces text->lines by those that follow, which are none only at the end of the file. */
int trace_text_refill(struct trace_text *text);

/* Also after a failed open. */
void trace_text_close(struct trace_text *text);

/* Takes the next line, or returns NULL. @length leaves out the '\n'. */
static inline const char *trace_next_line(struct trace_lines *lines, size_t *length)
{
	static const char mark[] = "\xef\xbb\xbf";
	const char *line = lines->next, *newline;

	if (line == lines->end)
		return NULL;
	/* Files that were joined have byte-order marks in the middle. */
	if (!memcmp(line, mark, strlen(mark)))
		line += strlen(mark);
	newline = memchr(line, '\n', lines->end - line);
	*length = newline - line;
	lines->next = newline + 1;
	lines->number++;
	return line;
}

#endif
