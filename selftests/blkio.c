// SPDX-License-Identifier: GPL-2.0-only
/* Sends exact requests to a block device, one after the other, for the shell tests. */
#include <fcntl.h>
#include <unistd.h>

#include "support/disk.h"
#include "support/util.h"

#define USAGE                                                                       \
	"usage: blkio [-f] [-o SECTORS] DEVICE REQUEST...\n"                        \
	"  write|fua SECTOR COUNT TAG   write sectors stamped with TAG\n"           \
	"  read SECTOR COUNT TAG        fail unless they carry TAG (0 is zeroes)\n" \
	"  zero|discard SECTOR COUNT\n"                                             \
	"  flush\n"                                                                 \
	"-f lets failslab, with its task-filter, hit the requests.\n"               \
	"-o shifts all requests, to find stamps that were written through an offset."

/* Tells an I/O error from wrong data. */
#define EXIT_IO_ERROR 3

/* With -f, the file that marks this task for fault injection. */
static int make_it_fail = -1;

static void allow_faults(bool allowed)
{
	if (make_it_fail >= 0 && write(make_it_fail, allowed ? "1" : "0", 1) != 1)
		err(EXIT_BROKEN, "make-it-fail");
}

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
	int error;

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

	allow_faults(true);
	error = disk_request(fd, op, offset + sector, count, data);
	allow_faults(false);
	errno = error;
	if (error)
		err(EXIT_IO_ERROR, "%s %llu+%u", disk_op_names[op], sector, count);
	if (op == DISK_READ)
		verify(data, sector, count, tag);
}

int main(int argc, char **argv)
{
	char **words = argv + 1;
	u64 offset = 0;
	int fd;

	if (argc > 1 && !strcmp(*words, "-f")) {
		words++;
		make_it_fail = open("/proc/self/make-it-fail", O_WRONLY);
		if (make_it_fail < 0)
			err(EXIT_BROKEN, "make-it-fail");
	}
	if (*words && !strcmp(*words, "-o")) {
		words++;
		offset = parse_number(take_word(&words));
	}
	fd = disk_open(take_word(&words));
	do {
		run_request(fd, offset, &words);
	} while (*words);
	return 0;
}
