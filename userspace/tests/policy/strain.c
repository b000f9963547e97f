// SPDX-License-Identifier: GPL-2.0-only
/*
 * strain BLOCKS 'POLICY [KEY VALUE]...' [STATE [STEP]]
 *
 * Drives a directory through the states that are bad for one policy or another, and finds its
 * longest step: a reference, a discard, or one call of a flush.
 *
 * Built with -fsanitize-coverage=trace-pc, it prints a line for each state, or
 * for STATE: the name, the number of the longest step, and the basic blocks that this ran. Given
 * a STEP, it has callgrind count that one.
 */
#include "directory/config.h"
#include "directory/directory.h"
#include "lib/random.h"

#ifdef CALLGRIND
#include <valgrind/callgrind.h>
#else
#define CALLGRIND_START_INSTRUMENTATION ((void)0)
#define CALLGRIND_TOGGLE_COLLECT ((void)0)
#endif

/* An odd factor, which puts each block in a neighbourhood of its own. */
#define SCATTERED 4099

#ifdef __clang__
#define __uncounted __attribute__((__no_sanitize__("coverage")))
#else
#define __uncounted __attribute__((__no_sanitize_coverage__))
#endif

enum action {
	READ,
	WRITE,
	ALTERNATE,
	FLUSH,
	DISCARD
};

static struct cflru_dir dir;
static u64 seed, work, longest, longest_step, steps, chosen_step, last_gone;
static u32 capacity, stride;

/* NOLINTNEXTLINE(bugprone-reserved-identifier): the compiler calls it in each basic block */
__uncounted void __sanitizer_cov_trace_pc(void)
{
	work++;
}

static void write_back(struct cflru_dir *from __always_unused, u32 slot __always_unused)
{
}

static void apply(enum action action, u64 block)
{
	u32 slot = cflru_dir_find(&dir, block);

	if (action == FLUSH) {
		cflru_dir_flush_block(&dir, block);
		return;
	}
	if (action != DISCARD) {
		if (slot == CFLRU_NONE)
			slot = cflru_dir_claim(&dir, block);
		slot = cflru_dir_reference(&dir, slot, action == WRITE);
	} else if (slot != CFLRU_NONE) {
		cflru_dir_forget(&dir, slot);
	}
	if (slot != CFLRU_NONE) {
		last_gone = cflru_dir_block(&dir, slot);
		cflru_dir_release(&dir, slot);
	}
}

static void step(enum action action, u32 number)
{
	if (action == ALTERNATE)
		action = number % 2 ? READ : WRITE;
	if (++steps == chosen_step) {
		CALLGRIND_START_INSTRUMENTATION;
		CALLGRIND_TOGGLE_COLLECT;
	}
	work = 0;
	apply(action, (u64)number * stride);
	if (steps == chosen_step) {
		CALLGRIND_TOGGLE_COLLECT;
		exit(0);
	}
	if (work > longest) {
		longest = work;
		longest_step = steps;
	}
}

static void run(enum action action, u32 first, u32 count)
{
	while (count--)
		step(action, first++);
}

/* As often as it takes for every policy to admit them and give them all their chances. */
static void run_hot(enum action action, u32 first, u32 count)
{
	u32 i;

	for (i = 0; i < 4; i++)
		run(action, first, count);
}

static void draw(enum action action, u32 span, u32 count)
{
	while (count--)
		step(action, cflru_random_below(&seed, span));
}

/* New blocks, and ones that have just left, so that the hands and the targets move. */
static void miss(void)
{
	u32 i, first = 4 * capacity + steps;

	for (i = 0; i < 8; i++)
		run_hot(WRITE, first + i, 1);
	run(READ, 0, 8);
}

static void hit_residents(enum action action, u32 span, u32 times)
{
	u32 number;

	for (number = 0; number < span * times; number++)
		if (cflru_dir_find(&dir, (u64)(number / times) * stride) != CFLRU_NONE)
			step(action, number / times);
}

static void all_dirty(void)
{
	run_hot(WRITE, 0, capacity);
	miss();
}

static void all_clean(void)
{
	run_hot(READ, 0, capacity);
	miss();
}

static void every_other_dirty(void)
{
	run_hot(ALTERNATE, 0, capacity);
	miss();
}

static void flushed(void)
{
	run(WRITE, 0, capacity);
	miss();
	run(FLUSH, 0, capacity);
	miss();
	run(DISCARD, 0, capacity);
}

/* Random hits leave holes all along a queue, and give the window time to climb. */
static void shuffled(void)
{
	run(WRITE, 0, capacity);
	draw(WRITE, capacity, 2 * capacity);
	step(READ, 2 * capacity);
	draw(WRITE, capacity, capacity);
	miss();
}

/*
 * Ghosts come back, so that the lists for proven blocks fill. The last victims return too,
 * which leaves the lists for new blocks short. Then all is hit.
 */
static void haunted(void)
{
	u32 span = 3 * capacity / 2, i;

	draw(WRITE, span, 4 * capacity);
	for (i = 0; i < 8; i++) {
		step(WRITE, span++);
		step(WRITE, last_gone);
	}
	hit_residents(WRITE, span, 3);
	run(WRITE, 2 * capacity, capacity);
	run(WRITE, 3 * capacity - capacity / 8, 8);
	miss();
}

/* Each victim comes back at once, until less than a tenth of the cache is new. Then all is hit. */
static void returned(void)
{
	u32 i;

	run(WRITE, 0, capacity + 1);
	for (i = 0; i <= capacity - capacity / 10; i++)
		step(WRITE, last_gone);
	hit_residents(WRITE, capacity + 1, 3);
	miss();
}

static const struct state {
	const char *name;
	void (*enter)(void);
	u32 stride;
} states[] = {
	{ "dirty", all_dirty, 1 },	     { "clean", all_clean, 1 },
	{ "mixed", every_other_dirty, 1 },   { "flushed", flushed, 1 },
	{ "shuffled", shuffled, SCATTERED }, { "haunted", haunted, 1 },
	{ "returned", returned, 1 },
};

static bool parse_policy(char *words, struct cflru_config *config)
{
	const char *key = "policy";
	struct cflru_error error;

	cflru_config_init(config);
	for (; key; key = strsep(&words, " ")) {
		if (cflru_config_set(config, key, strsep(&words, " ") ?: "", &error)) {
			fprintf(stderr, "strain: %s\n", error.text);
			return false;
		}
	}
	return true;
}

int main(int argc, char **argv)
{
	struct cflru_config config;
	const struct state *state;

	capacity = argc >= 3 && argc <= 5 ? strtoul(argv[1], NULL, 10) : 0;
	if (!capacity || !parse_policy(argv[2], &config))
		return 2;
	config.params.capacity = capacity;
	chosen_step = argc == 5 ? strtoull(argv[4], NULL, 10) : 0;

	for (state = states; state < states + ARRAY_SIZE(states); state++) {
		if (argc > 3 && strcmp(state->name, argv[3]) != 0)
			continue;
		if (cflru_dir_init(&dir, &config.params, 1, write_back))
			return 1;
		seed = 0;
		steps = 0;
		longest = 0;
		stride = state->stride;
		state->enter();
		printf("%s %llu %llu\n", state->name, longest_step, longest);
		cflru_dir_exit(&dir);
	}
	return chosen_step != 0;
}
