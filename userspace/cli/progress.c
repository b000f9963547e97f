// SPDX-License-Identifier: GPL-2.0-only
#include <time.h>
#include <unistd.h>

#include "progress.h"

#define WIDTH 30
#define REDRAW_SECONDS 0.1

/* Guarded by the lock of stderr. */
static struct {
	const char *label; /* NULL while there is no bar */
	u64 total;
	u64 done;
	double drawn_at;
	bool visible;
} bar;

double monotonic_seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void draw(void)
{
	char cells[WIDTH + 1] = "";
	double share;

	if (!bar.label || monotonic_seconds() - bar.drawn_at < REDRAW_SECONDS)
		return;
	bar.drawn_at = monotonic_seconds();
	bar.visible = true;

	if (!bar.total) {
		fprintf(stderr, "\r%.40s %llu\033[K", bar.label, bar.done);
		return;
	}
	share = (double)min(bar.done, bar.total) / (double)bar.total;
	memset(cells, '#', (size_t)(share * WIDTH));
	fprintf(stderr, "\r%.40s [%-*s] %3.0f%%\033[K", bar.label, WIDTH, cells, share * 100);
}

void progress_start(const char *label, u64 total)
{
	flockfile(stderr);
	bar.label = isatty(STDERR_FILENO) ? label : NULL;
	bar.total = total;
	bar.done = 0;
	bar.drawn_at = monotonic_seconds();
	funlockfile(stderr);
}

void progress_set(u64 done)
{
	flockfile(stderr);
	bar.done = done;
	draw();
	funlockfile(stderr);
}

void progress_add(u64 more)
{
	flockfile(stderr);
	progress_set(bar.done + more);
	funlockfile(stderr);
}

void progress_erase(void)
{
	flockfile(stderr);
	if (bar.visible)
		fputs("\r\033[K", stderr);
	bar.visible = false;
	funlockfile(stderr);
}

void progress_finish(void)
{
	progress_erase();
	progress_start(NULL, 0);
}
