// SPDX-License-Identifier: GPL-2.0-only
#include "cli/map.h"
#include "summary.h"

struct survey {
	struct trace_summary *summary;
	struct map touched;
	struct map written;
	u64 earliest;
	u64 latest;
	u64 ends[TRACE_MAX_DEVICES]; /* of the last read or write; 0 before the first */
};

static int add_request(void *context, const struct trace_request *request)
{
	struct survey *survey = context;
	struct trace_summary *summary = survey->summary;
	u64 *end = &survey->ends[request->device], first = trace_first_block(request);
	u32 blocks = trace_nr_blocks(request);

	summary->requests[request->op]++;
	summary->bytes[request->op] += request->length;
	summary->fua_writes += request->fua;
	survey->earliest = min(survey->earliest, request->time);
	survey->latest = max(survey->latest, request->time);
	if (request->op != TRACE_READ && request->op != TRACE_WRITE)
		return 0;
	summary->references[request->op] += blocks;
	summary->sequential += *end && *end == request->offset;
	*end = request->offset + request->length;
	summary->distinct_blocks += map_mark(&survey->touched, first, blocks);
	if (request->op == TRACE_WRITE)
		summary->written_blocks += map_mark(&survey->written, first, blocks);
	return 0;
}

int trace_summarize(struct trace *trace, struct trace_summary *summary)
{
	struct survey survey = { .summary = summary, .earliest = U64_MAX };
	int error;

	*summary = (struct trace_summary){};
	error = trace_for_each(trace, add_request, &survey);
	summary->duration = survey.latest - survey.earliest;
	map_exit(&survey.touched);
	map_exit(&survey.written);
	return error;
}
