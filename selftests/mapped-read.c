// SPDX-License-Identifier: GPL-2.0-only
/* Reads a file into a private mapping of a device, so that the read has to page it in. */
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/util.h"

#define BYTES 4096

static int open_to_read(const char *path)
{
	int fd = open(path, O_RDONLY);

	if (fd < 0)
		err(EXIT_BROKEN, "%s", path);
	return fd;
}

int main(int argc, char **argv)
{
	void *page;

	if (argc != 3)
		errx(EXIT_BROKEN, "usage: mapped-read FILE DEVICE");
	page = mmap(NULL, BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE, open_to_read(argv[2]), 0);
	if (page == MAP_FAILED)
		err(EXIT_BROKEN, "cannot map %s", argv[2]);
	if (read(open_to_read(argv[1]), page, BYTES) <= 0)
		err(EXIT_WRONG, "cannot read %s", argv[1]);
	return 0;
}
