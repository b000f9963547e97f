// SPDX-License-Identifier: GPL-2.0-only
#include "text.h"

static int fail(struct trace_text *text, const char *cause)
{
	text->error = cause;
	return -1;
}

/* By its byte-order mark, or by the zero bytes around two ASCII characters. */
static const char *wide_encoding(const char *start, size_t length)
{
	if (length < 4)
		return NULL;
	if (!memcmp(start, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (!memcmp(start, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (!memcmp(start, "\xff\xfe", 2) || (start[0] && !start[1] && start[2] && !start[3]))
		return "UTF-16LE";
	if (!memcmp(start, "\xfe\xff", 2) || (!start[0] && start[1] && !start[2] && start[3]))
		return "UTF-16BE";
	return NULL;
}

/* Turns text->wide into UTF-8 at @to, but for a character that is not all there yet. */
static ssize_t decode(struct trace_text *text, char *to)
{
	size_t room = TRACE_TEXT_CHUNK / 2 * 3;
	char *from = text->wide, *end = to;

	if (iconv(text->decoder, &from, &text->undecoded, &end, &room) == (size_t)-1 &&
	    (errno != EINVAL || text->unpack.ended))
		return fail(text, "the UTF-16 or UTF-32 text is truncated or corrupt");
	memmove(text->wide, from, text->undecoded);
	return end - to;
}

static ssize_t read_bytes(struct trace_text *text, char *to, size_t size)
{
	ssize_t got = trace_unpack_read(&text->unpack, to, size);

	return got < 0 ? fail(text, text->unpack.error) : got;
}

static ssize_t read_chunk(struct trace_text *text, char *to)
{
	ssize_t got;

	if (!text->decoder)
		return read_bytes(text, to, TRACE_TEXT_CHUNK);
	got = read_bytes(text, text->wide + text->undecoded, TRACE_TEXT_CHUNK - text->undecoded);
	if (got < 0)
		return -1;
	text->undecoded += got;
	return decode(text, to);
}

/* Turns CR LF and a lone CR into LF, in place. Returns the new length. */
static size_t unify_line_ends(struct trace_text *text, char *chunk, size_t length)
{
	bool after_cr = text->after_cr;
	size_t kept = 0;

	if (!after_cr && !memchr(chunk, '\r', length))
		return length;
	for (size_t i = 0; i < length; i++) {
		char c = chunk[i];

		chunk[kept] = (char)(c == '\r' ? '\n' : c);
		kept += !(after_cr & (c == '\n'));
		after_cr = c == '\r';
	}
	text->after_cr = after_cr;
	return kept;
}

/* Finds the whole lines in the buffer, which has @length new bytes after the tail. */
static int take_chunk(struct trace_text *text, ssize_t length)
{
	char *buffer = text->buffer, *last;
	size_t filled;

	if (length < 0)
		return -1;
	filled = text->tail + unify_line_ends(text, buffer + text->tail, length);
	if (text->unpack.ended && filled && buffer[filled - 1] != '\n')
		buffer[filled++] = '\n';
	last = memrchr(buffer, '\n', filled);
	if (!last && filled)
		return fail(text, "a line is far longer than the limit of 4096 bytes");
	text->lines.next = buffer;
	text->lines.end = last ? last + 1 : buffer;
	text->tail = buffer + filled - text->lines.end;
	return 0;
}

int trace_text_refill(struct trace_text *text)
{
	memmove(text->buffer, text->lines.end, text->tail);
	return take_chunk(text, read_chunk(text, text->buffer + text->tail));
}

ssize_t trace_text_peek(struct trace_text *text, const char *path)
{
	if (trace_unpack_open(&text->unpack, path))
		return fail(text, text->unpack.error);
	return read_chunk(text, text->buffer);
}

int trace_text_begin(struct trace_text *text, ssize_t length)
{
	const char *encoding;
	iconv_t decoder;

	if (length < 0)
		return -1;
	encoding = wide_encoding(text->buffer, length);
	if (!encoding)
		return take_chunk(text, length);

	decoder = iconv_open("UTF-8", encoding);
	if ((intptr_t)decoder == -1)
		return fail(text, "the C library cannot decode UTF-16 or UTF-32");
	text->decoder = decoder;
	text->undecoded = length;
	memcpy(text->wide, text->buffer, length);
	return take_chunk(text, decode(text, text->buffer));
}

void trace_text_close(struct trace_text *text)
{
	if (text->decoder)
		iconv_close(text->decoder);
	trace_unpack_close(&text->unpack);
}
