// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

#include "interrupt.h"
#include "progress.h"

/* Bounds the delay if a signal slips in between the check and the sleep. */
#define LONGEST_SLEEP 0.5

static atomic_int caught;

static void note_signal(int number)
{
	caught = number;
}

void catch_interrupts(void)
{
	struct sigaction action = { .sa_handler = note_signal };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGHUP, &action, NULL);
}

bool interrupted(void)
{
	return caught;
}

bool pause_for(double seconds)
{
	double end = monotonic_seconds() + seconds;

	while (!caught && seconds > 0) {
		struct timespec time = { .tv_nsec = lround(fmin(seconds, LONGEST_SLEEP) * 1e9) };

		nanosleep(&time, NULL);
		seconds = end - monotonic_seconds();
	}
	return !caught;
}
