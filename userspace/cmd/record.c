// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <signal.h>
#include <sys/stat.h>

#include "cli/command.h"
#include "cli/error.h"
#include "cli/interrupt.h"
#include "cli/parse.h"
#include "cli/progress.h"
#include "device/block.h"
#include "monitor/trace-recorder.h"

#define POLL_SECONDS 0.1

static const char *duration_text;

static void warn_of_distortions(const char *path, dev_t device, FILE *file)
{
	char *cache = block_attribute(block_whole_disk(device), "queue/write_cache");
	struct stat output;

	if (cache && !strcmp(cache, "write through")) {
		notice("%s claims no write cache, so the kernel drops its flushes unseen", path);
		notice("a cache will look better in this trace than it is");
		notice("to see the flushes, create one with --mode writethrough, and record that");
	}
	free(cache);
	if (!fstat(fileno(file), &output) && output.st_dev == device)
		notice("the trace is being written to %s itself, and will hold its own writes",
		       path);
}

static int capture(struct recorder *recorder, double duration, FILE *file)
{
	double end = monotonic_seconds() + duration;
	int status = 0;

	progress_start("Requests:", 0);
	while (!status && monotonic_seconds() < end &&
	       pause_for(recorder->behind ? 0 : POLL_SECONDS)) {
		status = recorder_copy(recorder, file);
		progress_set(recorder->requests);
	}
	recorder_stop(recorder);
	for (recorder->behind = true; !status && recorder->behind;)
		status = recorder_copy(recorder, file);
	progress_finish();

	notice("recorded %llu requests, %llu of them flushes", recorder->requests,
	       recorder->flushes);
	if (recorder->lost)
		return fail(EXIT_FAILURE, "%llu more came too fast, and are missing from the trace",
			    recorder->lost);
	return status;
}

static int record_to(struct recorder *recorder, const char *path, dev_t device, const char *name,
		     double duration)
{
	/* A slip of the hand must not overwrite an earlier trace, let alone a device. */
	FILE *file = strcmp(name, "-") ? fopen(name, "wxe") : stdout;
	int status;

	if (!file)
		return fail_errno(errno, "%s", name);
	warn_of_distortions(path, device, file);
	notice("recording %s; Ctrl-C ends it", path);
	status = capture(recorder, duration, file);
	if (file != stdout && fclose(file) && !status)
		return fail_errno(errno, "%s", name);
	return status;
}

static int run(int argc, char **argv)
{
	double duration = INFINITY;
	struct recorder recorder;
	struct cflru_error error;
	dev_t device = 0;
	char *path;
	int status;

	if (duration_text && parse_seconds("--duration", duration_text, &duration, &error))
		return fail(EXIT_USAGE, "%s", error.text);
	status = block_find(argv[0], &path, &device);
	if (!status) {
		/* However this ends, the kernel must be told to stop tracing. */
		catch_interrupts();
		signal(SIGPIPE, SIG_IGN);
		status = recorder_open(&recorder, device) ?:
				 record_to(&recorder, path, device, argc > 1 ? argv[1] : "-",
					   duration);
		recorder_close(&recorder);
	}
	free(path);
	return status;
}

static const struct command_option options[] = {
	{ "duration", 'd', "TIME", "stop after this long, such as 90s, 10m or 1d",
	  .value = &duration_text },
	{},
};

static struct command record = {
	.name = "record",
	.summary = "capture a trace of a block device, for advise and sim",
	.usage = "DEVICE [FILE]",
	.description =
		"Writes each read, write, flush and discard to FILE, which must be new, or to\n"
		"standard output, in the text format of blkparse. The trace holds no data and no\n"
		"names of files or programs. Keep it on another device, or in /run. DEVICE may\n"
		"also be the name of a cache.\n",
	.examples = "cflructl record /dev/mmcblk0p3 /run/data.trace --duration 10m\n"
		    "cflructl record data --duration 1d | zstd >/mnt/usb/day.trace.zst\n",
	.options = options,
	.min_operands = 1,
	.max_operands = 2,
	.run = run,
};

REGISTER_COMMAND(record);
