// SPDX-License-Identifier: GPL-2.0-only
/* Seeded loads that a shell cannot make, or only with a process for each step. */
#include <err.h>
#include <fcntl.h>
#include <ftw.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "lib/random.h"

#define LOG_FILES 4
#define LOG_LINES 6000
#define LINES_PER_SYNC 10

#define SWAP_PAGE 4096
#define SWAP_PAGES 4096U
#define SWAP_TOUCHES 12000

#define BLOCK 4096
#define FIRST_BLOCK 256 /* past those that a journal keeps outside the cache */

#define HIT_BLOCKS 2048
#define HITS 20000

#define CHURN_BLOCKS 16000
#define CHURN_BYTES (BLOCK / 32)
#define CHURN_BATCH 256

static u64 random_state;
static u64 buffer[BLOCK / sizeof(u64)] __attribute__((aligned(BLOCK)));

/* Lines of about 100 bytes, to files in the present directory. */
static void append_to_logs(void)
{
	int files[LOG_FILES], lines[LOG_FILES] = {};

	for (int i = 0; i < LOG_FILES; i++) {
		char name[sizeof("0.log")];

		snprintf(name, sizeof(name), "%d.log", i);
		files[i] = open(name, O_WRONLY | O_CREAT | O_APPEND, 0644);
		if (files[i] < 0)
			err(EXIT_FAILURE, "%s", name);
	}
	for (int line = 0; line < LOG_LINES; line++) {
		u32 i = cflru_random_below(&random_state, LOG_FILES);
		int width = 60 + (int)cflru_random_below(&random_state, 80);

		if (dprintf(files[i], "%*d\n", width, line) < 0)
			err(EXIT_FAILURE, "write");
		if (++lines[i] % LINES_PER_SYNC == 0 && fdatasync(files[i]))
			err(EXIT_FAILURE, "fdatasync");
	}
}

/* Changes pages of 16 MiB, the low ones more often, and checks what comes back. */
static void touch_memory(void)
{
	static u32 expected[SWAP_PAGES];
	u32 *memory = mmap(NULL, (size_t)SWAP_PAGES * SWAP_PAGE, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		err(EXIT_FAILURE, "mmap");
	for (int touch = 0; touch < SWAP_TOUCHES; touch++) {
		u32 limit = 1 + cflru_random_below(&random_state, SWAP_PAGES);
		u32 page = cflru_random_below(&random_state, limit);

		if (memory[page * (SWAP_PAGE / sizeof(*memory))]++ != expected[page]++)
			errx(EXIT_FAILURE, "page %u came back changed", page);
	}
}

static int copy_entry(const char *path, const struct stat *status, int type, struct FTW *where)
{
	static size_t prefix;
	int from, to;

	if (!where->level) {
		prefix = strlen(path) + 1;
		return 0;
	}
	if (type == FTW_D)
		return mkdir(path + prefix, 0755);

	from = open(path, O_RDONLY);
	to = open(path + prefix, O_WRONLY | O_CREAT | O_EXCL, 0644);
	if (from < 0 || to < 0 || sendfile(to, from, NULL, status->st_size) != status->st_size ||
	    fsync(to) || close(to) || close(from))
		err(EXIT_FAILURE, "%s", path);
	return 0;
}

/* Copies a tree into the present directory, and syncs each file. */
static void unpack(const char *tree)
{
	if (nftw(tree, copy_entry, 16, FTW_PHYS))
		err(EXIT_FAILURE, "%s", tree);
}

static int open_device(const char *path)
{
	int device = open(path, O_RDWR | O_DIRECT);

	if (device < 0)
		err(EXIT_FAILURE, "%s", path);
	return device;
}

static void transfer(int device, u32 block, bool writing)
{
	off_t offset = (off_t)(FIRST_BLOCK + block) * BLOCK;

	if ((writing ? pwrite(device, buffer, BLOCK, offset) :
		       pread(device, buffer, BLOCK, offset)) != BLOCK)
		err(EXIT_FAILURE, "block %u", block);
}

static double time_hits(int device, bool writing)
{
	struct timespec start, end;

	clock_gettime(CLOCK_MONOTONIC, &start);
	for (int hit = 0; hit < HITS; hit++)
		transfer(device, cflru_random_below(&random_state, HIT_BLOCKS), writing);
	clock_gettime(CLOCK_MONOTONIC, &end);
	return ((double)(end.tv_sec - start.tv_sec) * 1e9 + (double)(end.tv_nsec - start.tv_nsec)) /
	       HITS;
}

/* Prints the nanoseconds that a read and a write take, within the device's first 9 MiB. */
static void hit(const char *path)
{
	int device = open_device(path);

	printf("%.1f ", time_hits(device, false));
	printf("%.1f\n", time_hits(device, true));
}

/*
 * For each line of input, writes and syncs a batch of blocks, and answers with a line. They
 * compress about 32 times, which is as far as a journal's half may expand.
 */
static void churn(const char *path)
{
	int device = open_device(path);

	while (getchar() == '\n') {
		for (int i = 0; i < CHURN_BATCH; i++) {
			for (size_t word = 0; word < CHURN_BYTES / sizeof(u64); word++)
				buffer[word] = cflru_random(&random_state);
			transfer(device, cflru_random_below(&random_state, CHURN_BLOCKS), true);
		}
		if (fsync(device) || puts("") < 0 || fflush(stdout))
			err(EXIT_FAILURE, "%s", path);
	}
}

int main(int argc, char **argv)
{
	if (argc == 2 && !strcmp(argv[1], "log"))
		append_to_logs();
	else if (argc == 2 && !strcmp(argv[1], "swap"))
		touch_memory();
	else if (argc == 3 && !strcmp(argv[1], "unpack"))
		unpack(argv[2]);
	else if (argc == 3 && !strcmp(argv[1], "hit"))
		hit(argv[2]);
	else if (argc == 3 && !strcmp(argv[1], "churn"))
		churn(argv[2]);
	else
		errx(EXIT_FAILURE, "usage: loads log | swap | unpack TREE | hit|churn DEVICE");
	return 0;
}
