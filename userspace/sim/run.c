// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "cli/progress.h"
#include "parallel.h"
#include "run.h"

struct batch {
	ssize_t count;
	struct sim_event events[SIM_BATCH];
};

struct run {
	struct sim_cache *caches;
	struct sim_input *input;
	struct batch *present; /* these two are for streaming */
	struct batch *next;
};

/* The first task parses the next batch while the others work on the present one. */
static int stream_task(void *context, size_t index)
{
	struct run *run = context;

	if (index)
		return sim_cache_feed(&run->caches[index - 1], run->present->events,
				      run->present->count);
	run->next->count = sim_input_read(run->input, run->next->events);
	return run->next->count < 0 ? EXIT_FAILURE : 0;
}

int sim_run_streaming(struct sim_cache *caches, size_t count, struct sim_input *input,
		      unsigned int threads)
{
	struct batch *batches = need(calloc(2, sizeof(*batches)));
	struct run run = { .caches = caches, .input = input };
	size_t i, turn;
	int status = 0;

	for (i = 0; i < count && !status; i++)
		status = sim_cache_start(&caches[i], input);
	for (turn = 0; !status && (!turn || run.next->count); turn++) {
		run.present = &batches[turn % 2];
		run.next = &batches[(turn + 1) % 2];
		status = sim_parallel_for(count + 1, threads, stream_task, &run);
	}
	for (i = 0; i < count; i++)
		sim_cache_stop(&caches[i]);
	progress_finish();
	free(batches);
	return status;
}

static int spooled_task(void *context, size_t index)
{
	struct sim_event *events = need(calloc(SIM_BATCH, sizeof(*events)));
	struct run *run = context;
	struct sim_cache *cache = &run->caches[index];
	ssize_t count = sim_cache_start(cache, run->input) ? -1 : 1;
	u64 place = 0;

	while (count > 0) {
		count = sim_cache_is_beaten(cache) ?
				0 :
				sim_spool_read(&run->input->spool, &place, events);
		if (count > 0 && sim_cache_feed(cache, events, count))
			count = -1;
		if (count > 0)
			progress_add(count);
	}
	sim_cache_stop(cache);
	free(events);
	return count ? EXIT_FAILURE : 0;
}

int sim_run_spooled(struct sim_cache *caches, size_t count, struct sim_input *input,
		    unsigned int threads)
{
	struct run run = { .caches = caches, .input = input };
	int status;

	progress_start("Simulating", count * input->spool.count);
	status = sim_parallel_for(count, threads, spooled_task, &run);
	progress_finish();
	return status;
}

int sim_foresee(struct sim_future *future, enum sim_gain gain, const struct sim_input *input)
{
	struct sim_event *events = need(calloc(SIM_BATCH, sizeof(*events)));
	const struct sim_survey *survey = &input->survey;
	u64 place = 0;
	ssize_t count;

	sim_future_init(future, gain,
			gain == SIM_GAIN_WRITE ? survey->writes : sim_references(survey));
	while ((count = sim_spool_read(&input->spool, &place, events)) > 0) {
		sim_future_add(future, events, count);
		progress_add(count);
	}
	sim_future_finish(future);
	free(events);
	return count ? EXIT_FAILURE : 0;
}
