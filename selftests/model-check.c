// SPDX-License-Identifier: GPL-2.0-only
/*
 * A model checker for the I/O path. Threads send overlapping requests to a
 * cache (support/worker.c) while its device and its table change
 * (support/chaos.c), and every sector is held against what a disk may return
 * (support/history.c). The seed fixes what each thread does, but not how the
 * threads interleave.
 */
#include <pthread.h>
#include <semaphore.h>
#include <time.h>
#include <unistd.h>

#include "lib/random.h"
#include "support/chaos.h"
#include "support/dm.h"
#include "support/image.h"
#include "support/worker.h"

#define USAGE                                                                            \
	"usage: model-check [-vJ] [-s SEED] [-t SECONDS] [-j THREADS]\n"                 \
	"                   CACHE LOWER DISK POLICY...\n"                                \
	"CACHE and LOWER name device-mapper devices, whose tables are replaced.\n"       \
	"DISK is overwritten. It must hold zeroes, and return zeroes after a discard.\n" \
	"With -J it ends with a journal of 1 MiB, for what begins at its fourth sector."

/* However slow the machine, a run takes this many steps, with about so many requests in each. */
#define MIN_STEPS 30
#define REQUESTS_PER_STEP 80

/* A journal begins at a block, but the cache need not end at one. */
#define SHORT_BY 3

struct options {
	u64 seed;
	u64 seconds;
	u64 threads;
	bool verbose;
};

static sem_t requests_done;
static atomic_bool stopping;

static void *work(void *worker)
{
	while (!stopping) {
		worker_issue_random(worker);
		sem_post(&requests_done);
	}
	return NULL;
}

static void await_requests(u32 count)
{
	while (!sem_trywait(&requests_done))
		;
	while (count--)
		sem_wait(&requests_done);
}

static u64 run(struct chaos *chaos, struct worker *workers, const struct options *options)
{
	time_t end = time(NULL) + (time_t)options->seconds;
	pthread_t threads[CHAOS_ACTOR];
	u64 i, steps;

	sem_init(&requests_done, 0, 0);
	for (i = 0; i < options->threads; i++)
		if (pthread_create(&threads[i], NULL, work, &workers[i]))
			errx(EXIT_BROKEN, "cannot start a thread");

	for (steps = 0; steps < MIN_STEPS || time(NULL) < end; steps++) {
		await_requests(cflru_random_below(&chaos->random, 2 * REQUESTS_PER_STEP));
		chaos_step(chaos);
	}

	stopping = true;
	for (i = 0; i < options->threads; i++)
		pthread_join(threads[i], NULL);
	return steps;
}

static void summarize(const struct worker *workers, const struct options *options, u64 steps)
{
	u64 i, failed = 0;
	enum disk_op op;

	printf("seed %llu: %llu changes", options->seed, steps);
	for (op = DISK_READ; op < DISK_OPS; op++) {
		u64 count = 0;

		for (i = 0; i < options->threads; i++)
			count += workers[i].succeeded[op];
		printf(", %llu %s", count, disk_op_names[op]);
	}
	for (i = 0; i < options->threads; i++)
		failed += workers[i].failed;
	printf(", %llu failed\n", failed);
}

static void parse_arguments(int argc, char **argv, struct options *options, struct stack *stack)
{
	int option;

	while ((option = getopt(argc, argv, "Jj:s:t:v")) != -1) {
		if (option == 'j')
			options->threads = parse_number(optarg);
		else if (option == 'J')
			stack->journal = true;
		else if (option == 's')
			options->seed = parse_number(optarg);
		else if (option == 't')
			options->seconds = parse_number(optarg);
		else if (option == 'v')
			options->verbose = true;
		else
			errx(EXIT_BROKEN, USAGE);
	}
	if (argc - optind < 4)
		errx(EXIT_BROKEN, USAGE);
	if (!options->threads || options->threads > CHAOS_ACTOR)
		errx(EXIT_BROKEN, "THREADS must be from 1 to %d", CHAOS_ACTOR);

	stack->cache = argv[optind++];
	stack->lower = argv[optind++];
	stack->disk = argv[optind++];
	stack->policies = &argv[optind];
	stack->nr_policies = argc - optind;
}

int main(int argc, char **argv)
{
	static struct worker workers[CHAOS_ACTOR];
	static struct stack stack;
	struct options options = { .seed = 1, .seconds = 10, .threads = 8 };
	struct request read_all = { .op = DISK_READ };
	struct chaos chaos = { .stack = &stack };
	u64 i, steps;

	parse_arguments(argc, argv, &options, &stack);
	stack.disk_fd = disk_open(stack.disk);
	stack.sectors = disk_sectors(stack.disk_fd) - STACK_OFFSET;
	if (stack.journal)
		stack.sectors -= JOURNAL_BYTES / SECTOR_SIZE + SHORT_BY;
	history_init(stack.sectors);

	chaos.random = options.seed;
	chaos.verbose = options.verbose;
	chaos_start(&chaos);
	stack.cache_fd = dm_open(stack.cache);
	for (i = 0; i < options.threads; i++)
		worker_init(&workers[i], &stack, i, cflru_random(&chaos.random));

	steps = run(&chaos, workers, &options);

	chaos_stop(&chaos);
	read_all.count = stack.sectors;
	worker_issue(&workers[0], &read_all);
	summarize(workers, &options, steps);
	return 0;
}
