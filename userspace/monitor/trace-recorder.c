// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "cli/error.h"
#include "device/block.h"
#include "device/target.h"
#include "trace-recorder.h"

#define EVENT "events/block/block_bio_queue/"
#define MARK ": block_bio_queue: "
#define LOST " [LOST "
#define BUFFER_KB "4096"
#define KERNEL_MINOR_BITS 20

/* So that a device that never rests does not keep the caller from its other duties. */
#define MAX_READS 1024

static int write_file(const struct recorder *recorder, const char *name, const char *text)
{
	char *path = format_string("%s/%s", recorder->instance, name);
	int fd = open(path, O_WRONLY | O_CLOEXEC), status = 0;

	if (fd < 0 || write(fd, text, strlen(text)) < 0)
		status = fail_errno(errno, "%s", path);
	if (fd >= 0)
		close(fd);
	free(path);
	return status;
}

/*
 * The tracepoint sees a partition's requests as those of its disk. A flush has
 * no sector, so those of all partitions on the disk are taken.
 */
static int set_filter(const struct recorder *recorder, dev_t device)
{
	dev_t disk = block_whole_disk(device);
	u64 start = block_number(device, "start");
	char filter[160];

	snprintf(filter, sizeof(filter),
		 "dev == %u && (nr_sector == 0 || (sector >= %llu && sector < %llu))",
		 major(disk) << KERNEL_MINOR_BITS | minor(disk), start,
		 start + block_number(device, "size"));
	return write_file(recorder, EVENT "filter", filter);
}

static int make_instance(struct recorder *recorder)
{
	static const char *const roots[] = { "/sys/kernel/tracing", "/sys/kernel/debug/tracing" };
	size_t i;

	if (geteuid())
		return fail(EXIT_PERMISSION, "tracing takes root's rights: run it with sudo");
	for (i = 0; i < ARRAY_SIZE(roots); i++) {
		char *path = format_string("%s/instances/cflructl-%d", roots[i], getpid());
		int status;

		if (!mkdir(path, 0700)) {
			recorder->instance = path;
			return 0;
		}
		status = errno == ENOENT ? 0 : fail_errno(errno, "%s", path);
		free(path);
		if (status)
			return status;
	}
	return fail(EXIT_NOT_FOUND, "tracefs is not mounted: run 'mount -t tracefs none %s'",
		    roots[0]);
}

static int open_pipe(struct recorder *recorder)
{
	char *path = format_string("%s/trace_pipe", recorder->instance);
	int status;

	recorder->pipe = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	status = recorder->pipe < 0 ? fail_errno(errno, "%s", path) : 0;
	free(path);
	return status;
}

int recorder_open(struct recorder *recorder, dev_t device)
{
	*recorder = (struct recorder){
		.pipe = -1,
		.misalignment = block_number(device, "start") % BLOCK_SECTORS,
	};
	return make_instance(recorder)					 ?:
		       write_file(recorder, "buffer_size_kb", BUFFER_KB) ?:
		       write_file(recorder, "trace_clock", "mono")	 ?:
		       set_filter(recorder, device)			 ?:
		       open_pipe(recorder)				 ?:
		       write_file(recorder, EVENT "enable", "1");
}

/* The word before @end is SECONDS.MICROSECONDS. Counts from the first request. */
static u64 read_time(struct recorder *recorder, const char *line, const char *end)
{
	char *point;
	u64 time;

	while (end > line && end[-1] != ' ')
		end--;
	time = strtoull(end, &point, 10) * 1000000;
	time += strtoull(point + 1, NULL, 10);
	if (!recorder->requests)
		recorder->first_time = time;
	return time - min(time, recorder->first_time);
}

/* "TASK-PID [CPU] FLAGS TIME: block_bio_queue: 8,0 WS 2048 + 8 [TASK]". Tasks are left out. */
static void copy_line(struct recorder *recorder, const char *line, FILE *file)
{
	const char *mark = strstr(line, MARK), *lost = strstr(line, LOST);
	char device[24], flags[16], sector[24], length[16];
	u64 time;

	if (!mark && lost)
		recorder->lost += strtoull(lost + strlen(LOST), NULL, 10) ?: 1;
	if (!mark || sscanf(mark, MARK "%23s %15s %23s + %15s", device, flags, sector, length) != 4)
		return;

	time = read_time(recorder, line, mark);
	recorder->requests++;
	recorder->flushes += *flags == 'F';
	fprintf(file, "%7s  0 %8llu %5llu.%06llu000     0  Q %3s ", device, recorder->requests,
		time / 1000000, time % 1000000, flags);
	if (strcmp(length, "0") != 0)
		fprintf(file, "%llu + %s ", strtoull(sector, NULL, 10) - recorder->misalignment,
			length);
	fputs("[-]\n", file);
}

int recorder_copy(struct recorder *recorder, FILE *file)
{
	char *buffer = recorder->pending, *line, *end;
	int i;

	for (i = 0; i < MAX_READS; i++) {
		ssize_t length = read(recorder->pipe, buffer + recorder->nr_pending,
				      sizeof(recorder->pending) - recorder->nr_pending - 1);

		if (length < 0 && errno != EAGAIN && errno != EINTR)
			return fail_errno(errno, "cannot read the kernel's trace");
		if (length <= 0)
			break;
		buffer[recorder->nr_pending + length] = '\0';
		for (line = buffer; (end = strchr(line, '\n')); line = end + 1) {
			*end = '\0';
			copy_line(recorder, line, file);
		}
		recorder->nr_pending = strlen(line);
		memmove(buffer, line, recorder->nr_pending);
	}
	recorder->behind = i == MAX_READS;
	return ferror(file) ? fail(EXIT_FAILURE, "cannot write the trace") : 0;
}

void recorder_stop(struct recorder *recorder)
{
	write_file(recorder, "tracing_on", "0");
}

void recorder_close(struct recorder *recorder)
{
	if (recorder->pipe >= 0)
		close(recorder->pipe);
	if (recorder->instance && rmdir(recorder->instance))
		fail_errno(errno, "cannot remove %s", recorder->instance);
	free(recorder->instance);
}
