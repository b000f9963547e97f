// SPDX-License-Identifier: GPL-2.0-only
/* Locks away all free memory, then works on more, which has to go through swap and come back. */
#include <sys/mman.h>

#include "support/stamp.h"
#include "support/util.h"

#define PASSES 2
#define MIB BIT(20)

static void lock_away(size_t bytes)
{
	if (mlock(allocate_pages(bytes), bytes))
		err(EXIT_BROKEN, "mlock");
}

/* The anonymous pages that reclaim has looked at since boot. */
static u64 pages_scanned(void)
{
	static const char key[] = "pgscan_anon ";
	FILE *file = fopen("/proc/vmstat", "re");
	char line[128];

	if (!file)
		err(EXIT_BROKEN, "/proc/vmstat");
	do {
		if (!fgets(line, sizeof(line), file))
			errx(EXIT_BROKEN, "/proc/vmstat has no %s", key);
	} while (strncmp(line, key, strlen(key)) != 0);
	fclose(file);
	return strtoull(line + strlen(key), NULL, 10);
}

int main(int argc, char **argv)
{
	size_t locked, bytes;
	u64 sector, pass, scanned = pages_scanned();
	char *data;

	if (argc != 3)
		errx(EXIT_BROKEN, "usage: memory-hog LOCKED_MIB WORKING_MIB");
	locked = parse_number(argv[1]) * MIB;
	bytes = parse_number(argv[2]) * MIB;

	lock_away(locked);
	data = allocate_pages(bytes);

	for (pass = 0; pass <= PASSES; pass++) {
		for (sector = 0; sector < bytes / SECTOR_SIZE; sector++) {
			char *place = data + sector * SECTOR_SIZE;

			if (pass && stamp_read(place, sector) != pass)
				errx(EXIT_WRONG, "byte %llu came back wrong", sector * SECTOR_SIZE);
			stamp_write(place, sector, 1, pass + 1);
		}
		/*
		 * Pages that were freed lately wait on a list of their CPU, where no figure in
		 * /proc/meminfo counts them. So take more until memory is really short.
		 */
		while (pages_scanned() == scanned)
			lock_away(MIB);
		/* Reclaim might otherwise take only the pages of others, which we cannot check. */
		if (pass < PASSES && madvise(data, bytes, MADV_PAGEOUT))
			err(EXIT_BROKEN, "madvise");
	}
	return 0;
}
