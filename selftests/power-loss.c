// SPDX-License-Identifier: GPL-2.0-only
/* Runs a load (support/load.h), and checks what a power loss leaves of it. */
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "support/disk.h"
#include "support/dm.h"
#include "support/replay.h"

#define USAGE                                                                                 \
	"usage: power-loss [OPTION...] COMMAND raw|unsynced|files|sqlite SEED ARGUMENT...\n"  \
	"  mark TARGET NAME STEPS  run, and mark steps in the log-writes device NAME\n"       \
	"  replay LOG              check each crash point of that log; print how many\n"      \
	"  run TARGET DISK         run for ever, and record steps in DISK's last block\n"     \
	"  check IMAGE             check an image of that disk\n"                             \
	"  -j     a journal of 1 MiB follows the load's part of the disk: recover it first\n" \
	"  -d MS  mode delayed, which may lose so many milliseconds\n"                        \
	"  -p MS  pause after each step\n"                                                    \
	"TARGET is a device, which is overwritten, or where an empty ext4 is mounted.\n"      \
	"`run` prints a line once it is under way. The checks write to the current directory."

/* The record on a disk is a sector for each actor, and bypasses the cache. */
#define RECORD_BYTES CFLRU_BLOCK_SIZE

/* An actor is under way once it has recorded so many steps. */
#define FIRST_RECORDS 2

static const struct load *const loads[] = { &raw_load, &unsynced_load, &files_load, &sqlite_load };

struct run {
	const struct load *load;
	struct setup setup;
	u64 seed;
	u64 steps;
	u64 pause_ms;
	const char *log_name; /* or else these two */
	int record_fd;
	u64 record_sector;
	sem_t under_way;
};

struct thread {
	pthread_t id;
	struct run *run;
	struct actor actor;
	u64 *sector;
};

static u64 now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000ULL + now.tv_nsec / 1000000;
}

static void record_step(struct thread *thread)
{
	static pthread_mutex_t dm_lock = PTHREAD_MUTEX_INITIALIZER;
	const struct actor *actor = &thread->actor;
	const struct run *run = thread->run;
	int r;

	if (run->log_name) {
		pthread_mutex_lock(&dm_lock);
		r = dm_message(run->log_name, "mark " REPLAY_MARK, actor->number, actor->step,
			       now_ms());
		pthread_mutex_unlock(&dm_lock);
	} else {
		*thread->sector = actor->step;
		r = disk_request(run->record_fd, DISK_WRITE, run->record_sector + actor->number, 1,
				 thread->sector);
	}
	if (r)
		errx(EXIT_BROKEN, "cannot record a step: %s", strerror(r));
}

static void *act(void *argument)
{
	struct thread *thread = argument;
	struct run *run = thread->run;
	u64 records = 0;

	record_step(thread);
	while (thread->actor.step++ < run->steps) {
		if (run->pause_ms)
			usleep(run->pause_ms * 1000);
		if (!run->load->step(&thread->actor))
			continue;
		record_step(thread);
		if (++records == FIRST_RECORDS)
			sem_post(&run->under_way);
	}
	return NULL;
}

static void run_load(struct run *run, const char *target)
{
	struct thread threads[LOAD_MAX_ACTORS];
	u32 i;

	sem_init(&run->under_way, 0, 0);
	for (i = 0; i < run->load->actors; i++) {
		threads[i] = (struct thread){
			.run = run,
			.actor = { .seed = run->seed, .number = i, .target = target },
			.sector = allocate_pages(SECTOR_SIZE),
		};
		if (pthread_create(&threads[i].id, NULL, act, &threads[i]))
			errx(EXIT_BROKEN, "cannot start a thread");
	}
	if (!run->log_name) {
		for (i = 0; i < run->load->actors; i++)
			sem_wait(&run->under_way);
		dprintf(STDOUT_FILENO, "under way\n");
	}
	for (i = 0; i < run->load->actors; i++)
		pthread_join(threads[i].id, NULL);
}

/* Returns the length of the file or device, which must be @least or more. */
static size_t map_file(const char *path, size_t least, char **data)
{
	int fd = open(path, O_RDONLY);
	off_t bytes = lseek(fd, 0, SEEK_END);

	if (fd < 0 || bytes < 0)
		err(EXIT_BROKEN, "cannot read %s", path);
	if ((size_t)bytes < least)
		errx(EXIT_BROKEN, "%s is too small", path);
	*data = mmap(NULL, bytes, PROT_READ, MAP_PRIVATE, fd, 0);
	if (*data == MAP_FAILED)
		err(EXIT_BROKEN, "%s", path);
	return bytes;
}

/*
 * An image does not tell when the power went. So in mode delayed it owes only the
 * first steps, which the caller has had committed, and all before an actor's newest.
 */
static u64 owed_when_delayed(const struct run *run, const struct wreck *wreck, u32 actor)
{
	u64 newest = run->load->newest ? run->load->newest(wreck, actor) : 0;

	return max(newest, FIRST_RECORDS + 1) - 1;
}

static void check_image(const struct run *run, const char *path)
{
	size_t least = load_disk_bytes(run->load, &run->setup) + RECORD_BYTES;
	struct wreck wreck = { .seed = run->seed };
	char *disk;
	size_t record = map_file(path, least, &disk) - RECORD_BYTES;
	u32 i;

	if (!load_salvage(run->load, &run->setup, disk, &wreck))
		exit(EXIT_WRONG);
	for (i = 0; i < run->load->actors; i++) {
		memcpy(&wreck.acknowledged[i], disk + record + i * SECTOR_SIZE, sizeof(u64));
		if (!wreck.acknowledged[i])
			errx(EXIT_BROKEN, "%s records no step of actor %u", path, i);
		if (run->setup.max_loss_ms)
			wreck.acknowledged[i] = owed_when_delayed(run, &wreck, i);
	}
	if (!run->load->check(&wreck))
		exit(EXIT_WRONG);
}

static void check_log(const struct run *run, const char *path)
{
	char *log;
	size_t bytes = map_file(path, SECTOR_SIZE, &log);

	printf("%llu\n", replay_log(run->load, &run->setup, run->seed, log, bytes));
}

static const struct load *find_load(const char *name)
{
	u32 i;

	for (i = 0; i < ARRAY_SIZE(loads); i++)
		if (!strcmp(name, loads[i]->name))
			return loads[i];
	errx(EXIT_BROKEN, "there is no load '%s'", name);
}

static void parse_options(int argc, char **argv, struct run *run)
{
	int option;

	while ((option = getopt(argc, argv, "+jd:p:")) != -1) {
		if (option == 'j')
			run->setup.journal = true;
		else if (option == 'd')
			run->setup.max_loss_ms = parse_number(optarg);
		else if (option == 'p')
			run->pause_ms = parse_number(optarg);
		else
			errx(EXIT_BROKEN, USAGE);
	}
}

int main(int argc, char **argv)
{
	struct run run = { .steps = U64_MAX };

	parse_options(argc, argv, &run);
	argc -= optind - 1;
	argv += optind - 1;
	if (argc < 5)
		errx(EXIT_BROKEN, USAGE);
	run.load = find_load(argv[2]);
	run.seed = parse_number(argv[3]);

	if (!strcmp(argv[1], "mark") && argc == 7) {
		run.log_name = argv[5];
		run.steps = parse_number(argv[6]);
		run_load(&run, argv[4]);
	} else if (!strcmp(argv[1], "run") && argc == 6) {
		run.record_fd = disk_open(argv[5]);
		run.record_sector = disk_sectors(run.record_fd) - RECORD_BYTES / SECTOR_SIZE;
		run_load(&run, argv[4]);
	} else if (!strcmp(argv[1], "replay") && argc == 5) {
		check_log(&run, argv[4]);
	} else if (!strcmp(argv[1], "check") && argc == 5) {
		check_image(&run, argv[4]);
	} else {
		errx(EXIT_BROKEN, USAGE);
	}
	return 0;
}
