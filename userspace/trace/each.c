// SPDX-License-Identifier: GPL-2.0-only
/* A pass over a trace for the commands that take one request at a time. */
#include "cli/progress.h"
#include "trace.h"

#define PROGRESS_STEPS 1000

int trace_for_each(struct trace *trace, trace_visit_fn visit, void *context)
{
	bool sized = trace_progress(trace) >= 0;
	struct trace_request batch[TRACE_BATCH];
	ssize_t count = 0;
	int error = 0;

	progress_start("reading", sized ? PROGRESS_STEPS : 0);
	while (!error && (count = trace_read(trace, batch, TRACE_BATCH)) > 0) {
		for (ssize_t i = 0; i < count && !error; i++)
			error = visit(context, &batch[i]);
		if (sized)
			progress_set((u64)(trace_progress(trace) * PROGRESS_STEPS));
		else
			progress_add(count);
	}
	progress_finish();
	return error || count < 0 ? -1 : 0;
}
