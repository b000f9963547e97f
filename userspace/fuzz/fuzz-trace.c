// SPDX-License-Identifier: GPL-2.0-only
/* Any bytes give an error or sound requests, and the short cuts change none. */
#undef NDEBUG
#include <assert.h>
#include <sys/mman.h>
#include <unistd.h>

#include "trace/format.h"

/* A small archive can hold a long trace. */
#define MAX_BATCHES 64
#define ROOM 7

struct digest {
	u64 sum;
	bool complete;
	char only_device[TRACE_MAX_DEVICE_NAME + 1];
};

static void check_request(const struct trace_request *request)
{
	assert(request->op <= TRACE_DISCARD);
	assert((request->op == TRACE_FLUSH) == !request->length);
	assert(request->op == TRACE_DISCARD || request->length <= TRACE_MAX_REQUEST);
	assert(!request->length || request->offset + (request->length - 1) >= request->offset);
	assert(!request->fua || request->op == TRACE_WRITE);
	assert(request->device < TRACE_MAX_DEVICES);
}

static struct digest read_trace(const char *path, const struct trace_options *options)
{
	struct trace *trace = trace_open(path, options);
	struct trace_request requests[ROOM];
	struct digest digest = {};
	ssize_t count = 1;

	if (!trace)
		return digest;
	for (int batch = 0; batch < MAX_BATCHES && count > 0; batch++) {
		count = trace_read(trace, requests, ROOM);
		for (ssize_t i = 0; i < count; i++) {
			check_request(&requests[i]);
			digest.sum = digest.sum * 31 + trace_first_block(&requests[i]);
			digest.sum = digest.sum * 31 + requests[i].op;
			digest.sum = digest.sum * 31 + requests[i].offset;
			digest.sum = digest.sum * 31 + requests[i].length;
			digest.sum = digest.sum * 31 + requests[i].time;
		}
	}
	digest.complete = !count;
	if (trace_nr_devices(trace) == 1)
		snprintf(digest.only_device, sizeof(digest.only_device), "%s",
			 trace_device_name(trace, 0));
	trace_close(trace);
	return digest;
}

/* Each input is tried as every format, so the tests' usual number of runs would take minutes. */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	for (int i = 1; i < *argc && !getenv("FUZZ_RUNS"); i++)
		if (!strcmp((*argv)[i], "-runs=20000"))
			(*argv)[i][strlen("-runs=2000")] = '\0';
	return 0;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct trace_options options = { .skip_bad_lines = size % 2 };
	struct digest first, second;
	static const char *const named[] = { "blktrace", "vscsi", "oracleGeneral",
					     "ftrace",	 "table", "log-writes" };
	static char path[32];
	static int fd;

	if (!fd) {
		fd = memfd_create("trace", 0);
		snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
		/* The fuzzer and the sanitizers keep the real one. */
		stderr = fopen("/dev/null", "w");
	}
	assert(!ftruncate(fd, 0) && pwrite(fd, data, size, 0) == (ssize_t)size);

	first = read_trace(path, &options);
	if (first.only_device[0] && first.complete) {
		/* Choosing the one device that there is turns the short cuts off. */
		options.device = first.only_device;
		second = read_trace(path, &options);
		assert(second.sum == first.sum);
	} else if (!first.complete) {
		options.columns = "time=1,host=2,op=3,offset=4:kib,size=5:blocks";
		read_trace(path, &options);
		/* A format that is named need not be recognised first. */
		options.columns = NULL;
		options.format = named[size % ARRAY_SIZE(named)];
		options.partition_start = size % 7;
		read_trace(path, &options);
	}
	return 0;
}
