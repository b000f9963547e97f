// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/error.h"
#include "cli/interrupt.h"
#include "mapper.h"
#include "turn.h"

/* The device's node would not do as the lock: a device that is open cannot be removed. */
#define LOCK_DIRECTORY "/run/cflructl"

static int lock = -1;

static int open_lock(const char *device)
{
	char *path = format_string(LOCK_DIRECTORY "/%s.lock", device);
	int fd = -1;

	if (!mkdir(LOCK_DIRECTORY, 0700) || errno == EEXIST)
		fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	if (fd < 0)
		fail_errno(errno, "going on without the lock %s", path);
	free(path);
	return fd;
}

int turn_begin(const char *device)
{
	/* A full or missing /run must not keep anyone from writing a cache back. */
	lock = open_lock(device);
	if (lock < 0 || !flock(lock, LOCK_EX | LOCK_NB))
		return 0;
	notice("waiting for another command on %s to end", device);
	if (!flock(lock, LOCK_EX))
		return 0;
	return errno == EINTR ? EXIT_INTERRUPTED : fail_errno(errno, "cannot lock %s", device);
}

void turn_end(void)
{
	if (lock >= 0)
		close(lock);
	lock = -1;
}

static int act_in_turn(const struct target *target, bool named,
		       int (*action)(const struct target *target))
{
	struct targets now = {};
	int status = turn_begin(target->device) ?: mapper_read(NULL, &now);

	/* It may have been removed meanwhile, which matters only if it was asked for by name. */
	if (!status && (named || targets_find(&now, target->name)))
		status = targets_select(&now, target->name) ?: action(now.list);
	turn_end();
	targets_free(&now);
	return status;
}

int take_turns(const char *name, int (*action)(const struct target *target))
{
	struct targets targets = {};
	int status = mapper_read(name, &targets);
	size_t i, count = status ? 0 : targets.count;

	for (i = 0; i < count && !interrupted(); i++) {
		int result = act_in_turn(&targets.list[i], name, action);

		status = status ?: result;
	}
	targets_free(&targets);
	return status ?: i < count ? EXIT_INTERRUPTED : 0;
}
