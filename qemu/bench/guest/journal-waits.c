// SPDX-License-Identifier: GPL-2.0-only
/*
 * Makes a cache's journal commit large records and then carry them, while one
 * thread rewrites blocks that are being committed and another reads those blocks.
 * Prints a line for each phase: its name, the longest flush in microseconds of
 * other tasks' CPU time, the longest write and read in microseconds, and how many
 * reads slept. It needs a machine with one CPU and nothing else to do.
 */
#include <err.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "lib/random.h"

#define FIRST_BLOCK 256 /* past those that a journal keeps outside the cache */
#define STRIDE 2 /* so that nothing counts as bulk data */

#define COLD_BLOCKS 8192
#define HOT_BLOCKS 32
#define HOT_FLUSHES 600 /* fill the rest of a half of 16 MiB, and most of the next */

#define WORDS 512
#define WORD_BYTES 8

struct actor {
	u64 random;
	useconds_t pause;
	bool writes;
	atomic_ullong longest;
	atomic_ullong sleeps;
	u8 data[CFLRU_BLOCK_SIZE] __attribute__((aligned(CFLRU_BLOCK_SIZE)));
};

static struct actor flusher = { .random = 1, .writes = true };
static struct actor writer = { .random = 2, .writes = true, .pause = 10000 };
static struct actor reader = { .pause = 2000 };
static atomic_uint nr_written, wanted_block;
static char words[WORDS][WORD_BYTES];
static int device;

static u64 read_clock(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * 1000000ULL + now.tv_nsec / 1000;
}

/* The seventh figure on a CPU's line is the time for which it has run tasks. */
static s64 others_cpu_time(void)
{
	FILE *file = fopen("/proc/schedstat", "r");
	unsigned long long ns = 0;
	char line[256];

	while (file && fgets(line, sizeof(line), file))
		if (sscanf(line, "cpu0 %*u %*u %*u %*u %*u %*u %llu", &ns) == 1)
			break;
	if (!ns)
		errx(EXIT_FAILURE, "found no CPU time in /proc/schedstat");
	fclose(file);
	return ns / 1000 - read_clock(CLOCK_PROCESS_CPUTIME_ID);
}

static long count_sleeps(void)
{
	struct rusage usage;

	getrusage(RUSAGE_THREAD, &usage);
	return usage.ru_nvcsw;
}

/* Words in a random order compress to about a third, and slowly. */
static void make_text(struct actor *actor)
{
	for (size_t at = 0; at < CFLRU_BLOCK_SIZE; at += WORD_BYTES)
		memcpy(actor->data + at, words[cflru_random_below(&actor->random, WORDS)],
		       WORD_BYTES);
}

static void transfer(struct actor *actor, u32 block)
{
	off_t offset = (off_t)(FIRST_BLOCK + block * STRIDE) * CFLRU_BLOCK_SIZE;

	if ((actor->writes ? pwrite(device, actor->data, CFLRU_BLOCK_SIZE, offset) :
			     pread(device, actor->data, CFLRU_BLOCK_SIZE, offset)) < 0)
		err(EXIT_FAILURE, "block %u", block);
}

static void *disturb(void *argument)
{
	struct actor *actor = argument;

	while (!usleep(actor->pause)) {
		long sleeps = count_sleeps();
		u64 start = read_clock(CLOCK_MONOTONIC), took;

		if (actor->writes)
			wanted_block = cflru_random_below(&actor->random, nr_written);
		transfer(actor, wanted_block);
		took = read_clock(CLOCK_MONOTONIC) - start;
		if (took > actor->longest)
			actor->longest = took;
		actor->sleeps += count_sleeps() - sleeps;
	}
	return NULL;
}

static void run_phase(const char *name, u32 blocks, u32 flushes)
{
	s64 longest = 0;

	while (flushes--) {
		s64 start, took;

		for (u32 block = 0; block < blocks; block++) {
			make_text(&flusher);
			transfer(&flusher, block);
		}
		nr_written = blocks;
		start = others_cpu_time();
		if (fsync(device))
			err(EXIT_FAILURE, "fsync");
		took = others_cpu_time() - start;
		longest = max(longest, took);
	}
	printf("%s %lld %llu %llu %llu\n", name, (long long)longest,
	       atomic_exchange(&writer.longest, 0), atomic_exchange(&reader.longest, 0),
	       atomic_exchange(&reader.sleeps, 0));
}

int main(int argc, char **argv)
{
	pthread_t thread;

	if (argc != 2)
		errx(EXIT_FAILURE, "usage: journal-waits DEVICE");
	device = open(argv[1], O_RDWR | O_DIRECT);
	if (device < 0)
		err(EXIT_FAILURE, "%s", argv[1]);
	for (int word = 0; word < WORDS; word++)
		for (int i = 0; i < WORD_BYTES; i++)
			words[word][i] = 'a' + cflru_random_below(&flusher.random, 26);

	run_phase("sealing", 1, 1);
	if (pthread_create(&thread, NULL, disturb, &writer) ||
	    pthread_create(&thread, NULL, disturb, &reader))
		errx(EXIT_FAILURE, "cannot start a thread");
	run_phase("1_MiB", 256, 1);
	run_phase("32_MiB", COLD_BLOCKS, 1);
	run_phase("carrying", HOT_BLOCKS, HOT_FLUSHES);
	return 0;
}
