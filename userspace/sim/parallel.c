// SPDX-License-Identifier: GPL-2.0-only
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "cli/error.h"
#include "parallel.h"

struct loop {
	int (*task)(void *context, size_t index);
	void *context;
	size_t count;
	atomic_size_t next;
	atomic_int status;
};

static void *work(void *argument)
{
	struct loop *loop = argument;

	while (!loop->status) {
		size_t index = loop->next++;
		int status;

		if (index >= loop->count)
			break;
		status = loop->task(loop->context, index);
		if (status)
			loop->status = status;
	}
	return NULL;
}

static unsigned int count_cores(void)
{
	cpu_set_t cores;

	return sched_getaffinity(0, sizeof(cores), &cores) ? 1 : CPU_COUNT(&cores);
}

int sim_parallel_for(size_t count, unsigned int threads, int (*task)(void *context, size_t index),
		     void *context)
{
	struct loop loop = { .task = task, .context = context, .count = count };
	size_t wanted = min_t(size_t, count, threads ?: count_cores());
	pthread_t *others = need(calloc(wanted + 1, sizeof(*others)));
	size_t started = 0;

	/* The caller works too, so a thread that cannot be started costs only time. */
	while (started + 1 < wanted && !pthread_create(&others[started], NULL, work, &loop))
		started++;
	work(&loop);
	while (started)
		pthread_join(others[--started], NULL);
	free(others);
	return loop.status;
}
