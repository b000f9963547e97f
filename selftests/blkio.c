// SPDX-License-Identifier: GPL-2.0-only
/* Sends exact requests to a block device, one after the other, for the shell tests. */
#include "support/disk.h"
#include "support/util.h"

#define USAGE                                                                       \
	"usage: blkio [-o SECTORS] DEVICE REQUEST...\n"                             \
	"  write|fua SECTOR COUNT TAG   write sectors stamped with TAG\n"           \
	"  read SECTOR COUNT TAG        fail unless they carry TAG (0 is zeroes)\n" \
	"  zero|discard SECTOR COUNT\n"                                             \
	"  flush\n"                                                                 \
	"-o shifts all requests, to find stamps that were written through an offset."

/* Tells an I/O error from wrong data. */
#define EXIT_IO_ERROR 3

static const char *take_word(char ***words)
{
	if (!**words)
		errx(EXIT_BROKEN, USAGE);
	return *(*words)++;
}

static enum disk_op take_op(char ***words)
{
	const char *word = take_word(words);
	enum disk_op op;

	for (op = DISK_READ; op < DISK_OPS; op++)
		if (!strcmp(word, disk_op_names[op]))
			return op;
	errx(EXIT_BROKEN, USAGE);
}

static void verify(const char *data, u64 sector, u32 count, u64 expected)
{
	for (; count--; sector++, data += SECTOR_SIZE) {
		u64 tag = stamp_read(data, sector);

		if (tag != expected)
			errx(EXIT_WRONG, "sector %llu has tag %lld, not %llu", sector, (s64)tag,
			     expected);
	}
}

static void run_request(int fd, u64 offset, char ***words)
{
	enum disk_op op = take_op(words);
	u64 sector = 0, tag = STAMP_ZEROES;
	void *data = NULL;
	u32 count = 0;

	if (op != DISK_FLUSH) {
		sector = parse_number(take_word(words));
		count = parse_number(take_word(words));
	}
	if (op == DISK_READ || op == DISK_WRITE || op == DISK_FUA) {
		tag = parse_number(take_word(words));
		data = allocate_pages((size_t)count * SECTOR_SIZE);
		/* A read that leaves its buffer alone must not pass. */
		stamp_write(data, sector, count, op == DISK_READ ? STAMP_DAMAGED : tag);
	}

	errno = disk_request(fd, op, offset + sector, count, data);
	if (errno)
		err(EXIT_IO_ERROR, "%s %llu+%u", disk_op_names[op], sector, count);
	if (op == DISK_READ)
		verify(data, sector, count, tag);
}

int main(int argc, char **argv)
{
	char **words = argv + 1;
	u64 offset = 0;
	int fd;

	if (argc > 1 && !strcmp(*words, "-o")) {
		words++;
		offset = parse_number(take_word(&words));
	}
	fd = disk_open(take_word(&words));
	do {
		run_request(fd, offset, &words);
	} while (*words);
	return 0;
}
