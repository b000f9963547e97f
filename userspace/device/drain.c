// SPDX-License-Identifier: GPL-2.0-only
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/error.h"
#include "cli/interrupt.h"
#include "cli/progress.h"
#include "drain.h"
#include "mapper.h"

#define POLL_SECONDS 0.02
#define POLLS_PER_UPDATE 10

u64 dirty_blocks(const struct target *cache)
{
	struct targets now = {};
	const struct target *found = mapper_read(NULL, &now) ? NULL :
							       targets_find(&now, cache->name);
	u64 dirty = found ? pairs_number(&found->stats, "dirty") : 0;

	targets_free(&now);
	return dirty;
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
			progress_set(total - min(dirty_blocks(cache), total));
	}
	progress_finish();
	return !status;
}

int drain(const struct target *cache, bool drop)
{
	pid_t child;
	bool done;

	catch_interrupts();
	fflush(stdout);

	/* The message returns only when all is written, and the library is not made for threads. */
	child = fork();
	if (child < 0)
		return fail_errno(errno, "cannot start a process");
	if (!child)
		_exit(mapper_message(cache, drop ? "drop" : "flush"));

	done = watch(child, cache);
	if (interrupted())
		return fail(EXIT_INTERRUPTED,
			    "interrupted: %s stays, with %llu dirty blocks, and nothing is lost",
			    cache->name, dirty_blocks(cache));
	if (!done)
		return fail(EXIT_DIRTY,
			    "the device below %s is failing: %llu blocks are only in RAM",
			    cache->name, dirty_blocks(cache));
	return 0;
}
