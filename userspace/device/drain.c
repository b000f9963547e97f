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

int read_dirty_blocks(const struct target *cache, u64 *dirty)
{
	struct targets now = {};
	int status = mapper_read(NULL, &now) ?: targets_select(&now, cache->name);

	if (!status)
		*dirty = pairs_number(&now.list->stats, "dirty");
	targets_free(&now);
	return status;
}

/* Returns whether @child succeeded. */
static bool watch(pid_t child, const struct target *cache)
{
	u64 total = pairs_number(&cache->stats, "dirty"), dirty;
	unsigned int polls = 0;
	int status = -1;

	progress_start("Writing back", total);
	while (!waitpid(child, &status, WNOHANG)) {
		if (!pause_for(POLL_SECONDS)) {
			kill(child, SIGKILL);
			waitpid(child, &status, 0);
			break;
		}
		if (++polls % POLLS_PER_UPDATE == 0 && !read_dirty_blocks(cache, &dirty))
			progress_set(total - min(dirty, total));
	}
	progress_finish();
	return !status;
}

int drain(const struct target *cache, bool drop)
{
	pid_t child;
	bool done;
	u64 dirty;
	int status;

	catch_interrupts();
	fflush(stdout);

	/* The message returns only when all is written, and the library is not made for threads. */
	child = fork();
	if (child < 0)
		return fail_errno(errno, "cannot start a process");
	if (!child)
		_exit(mapper_message(cache, drop ? "drop" : "flush"));

	done = watch(child, cache);
	status = read_dirty_blocks(cache, &dirty);
	if (status)
		return status;
	if (interrupted())
		return fail(EXIT_INTERRUPTED,
			    "interrupted: %s stays, with %llu dirty blocks, and nothing is lost",
			    cache->name, dirty);
	if (!done)
		return fail(EXIT_DIRTY,
			    "the device below %s is failing: %llu blocks are only in RAM",
			    cache->name, dirty);
	return 0;
}
