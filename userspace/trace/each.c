// SPDX-License-Identifier: GPL-2.0-only
/* A pass over a trace for the commands that take one request at a time. */
#include "cli/progress.h"
#include "trace.h"

int trace_for_each(struct trace *trace, trace_visit_fn visit, void *context)
{
	struct trace_request batch[TRACE_BATCH];
	ssize_t count = 0;
	int error = 0;

	trace_progress_start(trace);
	while (!error && (count = trace_read(trace, batch, TRACE_BATCH)) > 0) {
		for (ssize_t i = 0; i < count && !error; i++)
			error = visit(context, &batch[i]);
		trace_progress_update(trace);
	}
	progress_finish();
	return error || count < 0 ? -1 : 0;
}
