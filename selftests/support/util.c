// SPDX-License-Identifier: GPL-2.0-only
#include <sys/mman.h>

#include "util.h"

u64 parse_number(const char *text)
{
	u64 number;

	if (kstrtou64(text, 10, &number))
		errx(EXIT_BROKEN, "'%s' is not a number", text);
	return number;
}

void *allocate_pages(size_t bytes)
{
	void *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (pages == MAP_FAILED)
		err(EXIT_BROKEN, "cannot allocate %zu bytes", bytes);
	return pages;
}
