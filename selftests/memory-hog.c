// SPDX-License-Identifier: GPL-2.0-only
/* Locks away all free memory, then works on more, which has to go through swap and come back. */
#include <sys/mman.h>

#include "support/stamp.h"
#include "support/util.h"

#define PASSES 2

int main(int argc, char **argv)
{
	size_t locked, bytes;
	u64 sector, pass;
	char *data;

	if (argc != 3)
		errx(EXIT_BROKEN, "usage: memory-hog LOCKED_MIB WORKING_MIB");
	locked = parse_number(argv[1]) << 20;
	bytes = parse_number(argv[2]) << 20;

	if (mlock(allocate_pages(locked), locked))
		err(EXIT_BROKEN, "mlock");
	data = allocate_pages(bytes);

	for (pass = 0; pass <= PASSES; pass++) {
		for (sector = 0; sector < bytes / SECTOR_SIZE; sector++) {
			char *place = data + sector * SECTOR_SIZE;

			if (pass && stamp_read(place, sector) != pass)
				errx(EXIT_WRONG, "byte %llu came back wrong", sector * SECTOR_SIZE);
			stamp_write(place, sector, 1, pass + 1);
		}
		/* Reclaim might otherwise take only the pages of others, which we cannot check. */
		if (pass < PASSES && madvise(data, bytes, MADV_PAGEOUT))
			err(EXIT_BROKEN, "madvise");
	}
	return 0;
}
