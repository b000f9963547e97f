// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <strings.h>

#include "cli/error.h"
#include "lib/random.h"
#include "workload.h"

#define RANDOM_PAGES 50000
#define PATTERN_LENGTH 50000

/* The pages @first to @last in order, @times over. */
struct run {
	u32 times;
	u32 first;
	u32 last;
};

struct trace_recipe {
	const char *name;

	/* A random workload. The page of rank i has the weight 1 / i^@skew. */
	u32 length;
	u32 write_percent;
	double skew;

	/* A pattern. */
	u32 (*page)(const struct trace_recipe *recipe, u32 position);
	u32 rounds;
	struct run runs[5];
	struct {
		u32 width;
		u32 step;
		u32 pages;
	} window;
};

static u32 run_pages(const struct run *run)
{
	return run->last - run->first + 1;
}

/* So many rounds of the runs, and then the first run until the end. */
static u32 page_of_runs(const struct trace_recipe *recipe, u32 position)
{
	const struct run *run = recipe->runs;
	u32 round = 0;

	for (size_t i = 0; i < ARRAY_SIZE(recipe->runs); i++)
		round += run[i].times * run_pages(&run[i]);
	if (position >= recipe->rounds * round)
		position -= recipe->rounds * round;
	else
		for (position %= round; position >= run->times * run_pages(run); run++)
			position -= run->times * run_pages(run);
	return run->first + position % run_pages(run);
}

static u32 page_of_window(const struct trace_recipe *recipe, u32 position)
{
	u32 start = position / recipe->window.width * recipe->window.step;

	return (start + position % recipe->window.width) % recipe->window.pages + 1;
}

/* Ten hot pages eight times, twenty spread ones, then a scan that moves on each round. */
static u32 page_of_alternation(const struct trace_recipe *recipe, u32 position)
{
	const u32 hot = 80, fixed = hot + 20, round = fixed + 32;
	u32 number = position / round, at = position % round;

	if (number >= recipe->rounds)
		at = (position - recipe->rounds * round) % fixed;
	if (at < hot)
		return 1 + at % 10;
	if (at < fixed)
		return 11 + 30 * (at - hot);
	return 1 + 7 * number % 468 + at - fixed;
}

static const struct trace_recipe recipes[] = {
	{ "random", .length = 100000, .write_percent = 50 },
	{ "read-most", .length = 100000, .write_percent = 10 },
	{ "write-most", .length = 100000, .write_percent = 90 },
	{ "zipf", .length = 500000, .write_percent = 50, .skew = 0.86 },
	{ "wl01", .page = page_of_runs, .rounds = 240, .runs = { { 8, 1, 18 }, { 2, 19, 50 } } },
	{ "wl02", .page = page_of_runs, .rounds = 192, .runs = { { 7, 1, 20 }, { 3, 21, 60 } } },
	{ "wl03", .page = page_of_runs, .rounds = 61, .runs = { { 360, 1, 2 }, { 2, 3, 50 } } },
	{ "wl04", .page = page_of_window, .window = { 32, 1, 500 } },
	{ "wl05", .page = page_of_window, .window = { 40, 1, 600 } },
	{ "wl06", .page = page_of_window, .window = { 32, 4, 500 } },
	{ "wl07", .page = page_of_runs, .rounds = 1,
	  .runs = { { 750, 1, 20 }, { 1, 1, 20000 }, { 750, 1, 20 } } },
	{ "wl08", .page = page_of_runs, .rounds = 1,
	  .runs = { { 1, 1, 15000 },
		    { 50, 1, 20 },
		    { 1, 15001, 30000 },
		    { 400, 1, 20 },
		    { 1, 30001, 41000 } } },
	{ "wl09", .page = page_of_alternation, .rounds = 378 },
};

const char *trace_workload_name(unsigned int index)
{
	return index < ARRAY_SIZE(recipes) ? recipes[index].name : NULL;
}

static void weigh_pages(struct trace_workload *workload)
{
	double sum = 0;

	workload->weights = need(calloc(RANDOM_PAGES, sizeof(*workload->weights)));
	for (u32 page = 0; page < RANDOM_PAGES; page++) {
		sum += pow(page + 1, -workload->recipe->skew);
		workload->weights[page] = sum;
	}
}

bool trace_workload_init(struct trace_workload *workload, const char *name, u64 seed)
{
	for (size_t i = 0; i < ARRAY_SIZE(recipes); i++) {
		if (strcasecmp(recipes[i].name, name) != 0)
			continue;
		*workload = (struct trace_workload){
			.recipe = &recipes[i],
			.random = seed,
			.length = recipes[i].length ?: PATTERN_LENGTH,
		};
		if (recipes[i].skew > 0)
			weigh_pages(workload);
		return true;
	}
	return false;
}

void trace_workload_free(struct trace_workload *workload)
{
	free(workload->weights);
}

static u32 draw_page(struct trace_workload *workload)
{
	const double *weights = workload->weights;
	u32 low = 0, count = RANDOM_PAGES;
	double point;

	if (!weights)
		return cflru_random_below(&workload->random, RANDOM_PAGES);
	point = (double)cflru_random(&workload->random) / (double)U64_MAX * weights[count - 1];
	while (count > 1) {
		u32 half = count / 2;

		low += weights[low + half - 1] <= point ? half : 0;
		count -= half;
	}
	return low;
}

size_t trace_workload_read(struct trace_workload *workload, struct trace_request *requests,
			   size_t room)
{
	const struct trace_recipe *recipe = workload->recipe;
	size_t count = min(room, workload->length - workload->position);

	for (size_t i = 0; i < count; i++, workload->position++) {
		u64 page = recipe->page ? recipe->page(recipe, workload->position) :
					  draw_page(workload);
		bool write = cflru_random_below(&workload->random, 100) < recipe->write_percent;

		requests[i] = (struct trace_request){
			.offset = page << CFLRU_BLOCK_SHIFT,
			.length = CFLRU_BLOCK_SIZE,
			.op = write ? TRACE_WRITE : TRACE_READ,
		};
	}
	return count;
}
