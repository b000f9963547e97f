// SPDX-License-Identifier: GPL-2.0-only
#include "error.h"
#include "progress.h"

static __printf(2, 0) void report(const char *cause, const char *format, va_list args)
{
	fflush(stdout);
	flockfile(stderr);
	progress_erase();
	fputs("cflructl: ", stderr);
	vfprintf(stderr, format, args);
	if (cause)
		fprintf(stderr, ": %s", cause);
	fputc('\n', stderr);
	funlockfile(stderr);
}

void notice(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(NULL, format, args);
	va_end(args);
}

int fail_errno(int error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(strerror(error), format, args);
	va_end(args);

	switch (error) {
	case ENOENT:
	case ENODEV:
	case ENXIO:
		return EXIT_NOT_FOUND;
	case EACCES:
	case EPERM:
		return EXIT_PERMISSION;
	case EBUSY:
		return EXIT_BUSY;
	default:
		return EXIT_FAILURE;
	}
}

void *need(void *pointer)
{
	if (!pointer)
		exit(fail(EXIT_FAILURE, "out of memory"));
	return pointer;
}

char *format_string(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		text = NULL;
	va_end(args);
	return need(text);
}
