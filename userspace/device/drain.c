// SPDX-License-Identifier: GPL-2.0-only
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/error.h"
#include "cli/interrupt.h"
#include "cli/progress.h"
#include "drain.h"
#include "mapper.h"
#include "state.h"

#define POLL_SECONDS 0.02
#define POLLS_PER_UPDATE 10

static void show_progress(const struct target *cache, u64 total)
{
	struct targets now = {};

	if (!mapper_read(cache->name, &now))
		progress_set(total - min(pairs_number(&now.list->stats, "dirty"), total));
	targets_free(&now);
}

/* Returns whether @child succeeded. */
static bool watch(pid_t child, const struct target *cache)
{
	u64 total = pairs_number(&cache->stats, "dirty");
	unsigned int polls = 0;
	int status = -1;

	progress_start("Writing back", total);
	while (!waitpid(child, &status, WNOHANG)) {
		if (!pause_for(POLL_SECONDS)) {
			kill(child, SIGKILL);
			waitpid(child, &status, 0);
			break;
		}
		if (++polls % POLLS_PER_UPDATE == 0)
			show_progress(cache, total);
	}
	progress_finish();
	return !status;
}

/* @cache is as the write-back has left it. */
static int judge(const struct target *cache, bool done)
{
	u64 dirty = pairs_number(&cache->stats, "dirty");

	if (interrupted())
		return fail(EXIT_INTERRUPTED,
			    "interrupted: %s stays, with %llu dirty blocks, and nothing is lost",
			    cache->name, dirty);
	if (done)
		return 0;
	explain_device_state(cache);
	if (target_has_journal(cache) && !device_is_lost(cache)) {
		notice("%s: its device is failing: %llu blocks not home, %llu only in RAM",
		       cache->name, dirty, pairs_number(&cache->stats, "uncommitted"));
		explain_journal(cache);
		return EXIT_DIRTY;
	}
	return fail(EXIT_DIRTY, "the device below %s is failing: %llu blocks are only in RAM",
		    cache->name, dirty);
}

int drain(const struct target *cache, bool drop)
{
	struct targets now = {};
	pid_t child;
	bool done;
	int status;

	if (device_is_lost(cache)) {
		explain_device_state(cache);
		return pairs_number(&cache->stats, "dirty") ? EXIT_DIRTY : 0;
	}
	catch_interrupts();
	fflush(stdout);

	/* The message returns only when all is written, and the library is not made for threads. */
	child = fork();
	if (child < 0)
		return fail_errno(errno, "cannot start a process");
	if (!child)
		_exit(mapper_message(cache, drop ? "drop" : "flush"));

	done = watch(child, cache);
	status = mapper_read(cache->name, &now) ?: judge(now.list, done);
	targets_free(&now);
	return status;
}
