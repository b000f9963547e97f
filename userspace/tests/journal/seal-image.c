// SPDX-License-Identifier: GPL-2.0-only
/*
 * seal-image IMAGE STEP...: appends to the clean journal of IMAGE with the module's own code, and
 * stops as a power cut would. The steps:
 *
 *   from=FILE		an entry for each block in which FILE differs, and for the head
 *   head		an entry for each block of the head, as it was
 *   BLOCK=CHAR[/MASK]	an entry that fills those sectors with CHAR; a MASK of 0 revokes
 *   commit, release	end the commit; release also frees the older half
 *   lap, fail		go on in the other half; take the last commit for one that has failed
 *   cut=N		let only N more writes through
 */
#include <fcntl.h>
#include <unistd.h>

#include "journal/find.h"
#include "journal/log.h"

static int image;
static long writes_left = LONG_MAX;
static struct found_journal found;
static struct cflru_log journal_log;

static int read_from(int fd, u64 block, void *data, u32 count)
{
	ssize_t size = (ssize_t)count * CFLRU_BLOCK_SIZE;

	return pread(fd, data, size, (off_t)block * CFLRU_BLOCK_SIZE) == size ? 0 : -EIO;
}

static int read_image(struct cflru_disk *disk __always_unused, u64 block, void *data, u32 count)
{
	return read_from(image, block, data, count);
}

static int write_image(struct cflru_disk *disk __always_unused, u64 block, const void *data,
		       u32 count, bool fua __always_unused)
{
	ssize_t size = (ssize_t)count * CFLRU_BLOCK_SIZE;

	if (!writes_left--)
		_exit(0);
	return pwrite(image, data, size, (off_t)block * CFLRU_BLOCK_SIZE) == size ? 0 : -EIO;
}

static int flush_image(struct cflru_disk *disk __always_unused)
{
	return 0;
}

static int add_differences(const char *path)
{
	u8 old[CFLRU_BLOCK_SIZE], new[CFLRU_BLOCK_SIZE];
	int r = 0, fd = open(path, O_RDONLY | O_CLOEXEC);

	for (u64 block = 0; block < found.header.start && !r; block++) {
		r = read_from(image, block, old, 1) ?: read_from(fd, block, new, 1);
		if (!r && (block < CFLRU_HEAD_BLOCKS || memcmp(old, new, sizeof(old)) != 0))
			r = cflru_log_add(&journal_log, block, U8_MAX, new);
	}
	close(fd);
	return r;
}

static int add_head(void)
{
	int r = 0;

	for (size_t block = 0; block < CFLRU_HEAD_BLOCKS && !r; block++)
		r = cflru_log_add(&journal_log, block, U8_MAX,
				  found.head + block * CFLRU_BLOCK_SIZE);
	return r;
}

static int add_filled(const char *step)
{
	u8 data[CFLRU_BLOCK_SIZE];
	char *rest;
	u64 block = strtoull(step, &rest, 10);

	if (rest[0] != '=' || !rest[1])
		return -EINVAL;
	memset(data, rest[1], sizeof(data));
	return cflru_log_add(&journal_log, block, rest[2] ? strtoul(rest + 3, NULL, 0) : U8_MAX,
			     data);
}

static int take_step(const char *step)
{
	static struct cflru_log_end before;

	if (!strcmp(step, "commit") || !strcmp(step, "release")) {
		before = journal_log.durable;
		return cflru_log_commit(&journal_log, true, *step == 'r');
	}
	if (!strncmp(step, "from=", strlen("from=")))
		return add_differences(strchr(step, '=') + 1);
	if (!strcmp(step, "head"))
		return add_head();

	if (!strcmp(step, "lap")) {
		cflru_log_next_lap(&journal_log);
	} else if (!strcmp(step, "fail")) {
		journal_log.durable = before;
		journal_log.begun = true;
		cflru_log_abort(&journal_log);
	} else if (!strncmp(step, "cut=", strlen("cut="))) {
		writes_left = strtol(strchr(step, '=') + 1, NULL, 10);
	} else {
		return add_filled(step);
	}
	return 0;
}

int main(int argc, char **argv)
{
	static struct cflru_disk disk = { read_image, write_image, flush_image };
	static struct cflru_sealer sealer;
	static struct cflru_arena arena;
	struct cflru_error error = {};
	int r, step = 1;

	if (argc < 2)
		return EXIT_FAILURE;
	image = open(argv[1], O_RDWR | O_CLOEXEC);
	r = journal_find(&disk, lseek(image, 0, SEEK_END) / CFLRU_BLOCK_SIZE, &found, &error);
	r = r ?: cflru_sealer_init(&sealer, &arena, &disk, &found.header);
	r = r ?: cflru_sealer_load(&sealer, &error);
	r = r ?: cflru_log_init(&journal_log, &arena, &sealer);
	sealer.random = getpid();
	while (!r && ++step < argc)
		r = take_step(argv[step]);
	if (r)
		fprintf(stderr, "seal-image: %s: %s. %s\n", argv[step], strerror(-r), error.text);
	return r ? EXIT_FAILURE : 0;
}
