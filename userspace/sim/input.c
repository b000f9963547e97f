// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "cli/progress.h"
#include "input.h"

/* The time, an added flush, then a discard with a partly covered block at each end. */
#define MAX_EVENTS_PER_REQUEST 5

/* A journal is told the time so often in each max_age. */
#define CLOCK_STEPS 256

static int keep_data(void *context, u64 offset, const u8 *data, u32 length)
{
	struct sim_input *input = context;
	struct sim_block block = {
		.first = offset % CFLRU_BLOCK_SIZE / TRACE_SECTOR_SIZE,
		.sectors = length / TRACE_SECTOR_SIZE,
	};

	memcpy(block.data, data, length);
	return sim_spool_append_block(&input->data, &block) ? -1 : 0;
}

int sim_input_open(struct sim_input *input, const char *name,
		   const struct sim_input_options *options)
{
	*input = (struct sim_input){ .name = name, .options = options };
	if (options->nand)
		footprint_init(&input->footprint, &options->nand->config);

	input->trace = trace_open(name, &options->trace);
	if (!input->trace)
		return EXIT_FAILURE;
	input->survey.has_time = trace_has_time(input->trace);
	if (options->journal && !options->per_request)
		input->survey.has_data = trace_take_data(input->trace, keep_data, input);
	trace_progress_start(input->trace);
	return 0;
}

static void close_trace(struct sim_input *input)
{
	progress_finish();
	if (input->trace)
		trace_close(input->trace);
	input->trace = NULL;
	map_exit(&input->seen);
}

void sim_input_close(struct sim_input *input)
{
	close_trace(input);
	footprint_free(&input->footprint);
	sim_spool_exit(&input->spool);
	sim_spool_exit(&input->data);
}

static struct sim_event *add_discard(const struct trace_request *request, struct sim_event *event)
{
	u64 first = trace_first_block(request), last = first + trace_nr_blocks(request) - 1;
	u64 whole;
	u32 count = trace_whole_blocks(request, &whole);

	if (!count || whole != first)
		*event++ = (struct sim_event){ first, 1, SIM_DISCARD_PART };
	if (count)
		*event++ = (struct sim_event){ whole, count, SIM_DISCARD };
	if (last != first && whole + count == last)
		*event++ = (struct sim_event){ last, 1, SIM_DISCARD_PART };
	return event;
}

/* Returns how many of its blocks are new. Most requests are for one, which was seen before. */
static inline u32 mark_seen(struct sim_input *input, const struct sim_event *event)
{
	u64 word = event->block / 64, bit = BIT_ULL(event->block % 64);

	if (event->count != 1)
		return map_mark(&input->seen, event->block, event->count);
	if (map_get(&input->seen, word) & bit)
		return 0;
	*map_at(&input->seen, word) |= bit;
	return 1;
}

/* Returns the place after the events that @request became. */
static struct sim_event *add_request(struct sim_input *input, const struct trace_request *request,
				     struct sim_event *event)
{
	const struct sim_input_options *options = input->options;
	struct sim_survey *survey = &input->survey;
	bool write = request->op == TRACE_WRITE;

	if (unlikely(options->journal) && options->flush_period &&
	    request->time > input->clock + options->flush_period / CLOCK_STEPS) {
		input->clock = request->time;
		*event++ = (struct sim_event){ .block = request->time, .op = SIM_CLOCK };
	}
	if (options->flush_period && request->time > input->flushed_at &&
	    request->time - input->flushed_at >= options->flush_period) {
		input->flushed_at = request->time;
		*event++ = (struct sim_event){ .count = 1, .op = SIM_FLUSH };
	}
	if (unlikely(request->op == TRACE_DISCARD)) {
		survey->discards++;
		return add_discard(request, event);
	}
	if (unlikely(request->op == TRACE_FLUSH)) {
		survey->flushes++;
		*event = (struct sim_event){ .op = SIM_FLUSH };
		return event + 1;
	}

	event->block = trace_first_block(request);
	event->count = options->per_request ? 1 : trace_nr_blocks(request);
	event->op = write ? SIM_WRITE : SIM_READ;
	if (unlikely(request->fua && write)) {
		event->op = SIM_WRITE_FUA;
		survey->flushes++;
	}
	survey->beginnings[request->offset / TRACE_SECTOR_SIZE % TRACE_BLOCK_SECTORS] +=
		!(request->length % CFLRU_BLOCK_SIZE);
	survey->reads += (u64)event->count * !write;
	survey->writes += (u64)event->count * write;
	survey->distinct += mark_seen(input, event);
	return event + 1;
}

/* Sees to it that the flash has a place for each block of @event. */
static bool place_on_flash(struct sim_input *input, const struct sim_event *event)
{
	u64 size = input->options->nand->size;
	u32 i;

	if (size && (event->block >= size || event->count > size - event->block))
		return fail(false, "%s: block %llu is beyond the flash's size", input->name,
			    event->block + event->count - 1);
	for (i = 0; !size && i < event->count; i++)
		footprint_add(&input->footprint, event->block + i);
	return true;
}

ssize_t sim_input_read(struct sim_input *input, struct sim_event *events)
{
	struct trace_request requests[TRACE_BATCH];
	struct sim_event *end = events, *event;
	ssize_t count = 1, i;

	while (count > 0 && end - events <= SIM_BATCH - TRACE_BATCH * MAX_EVENTS_PER_REQUEST) {
		count = trace_read(input->trace, requests, TRACE_BATCH);
		for (i = 0; i < count; i++)
			end = add_request(input, &requests[i], end);
	}
	if (count < 0)
		return -1;

	for (event = events; input->options->nand && event < end; event++)
		if (sim_is_reference(event) && !place_on_flash(input, event))
			return -1;

	input->survey.devices = trace_nr_devices(input->trace);
	trace_progress_update(input->trace);
	return end - events;
}

int sim_input_spool(struct sim_input *input)
{
	struct sim_event *events;
	ssize_t count;

	if (!input->trace)
		return 0;

	events = need(calloc(SIM_BATCH, sizeof(*events)));
	do {
		count = sim_input_read(input, events);
	} while (count > 0 && !sim_spool_append(&input->spool, events, count));
	free(events);
	close_trace(input);
	return count ? EXIT_FAILURE : 0;
}

u32 sim_misalignment(const struct sim_survey *survey)
{
	u64 requests = survey->beginnings[0];
	u32 commonest = 1;

	for (u32 sector = 1; sector < TRACE_BLOCK_SECTORS; sector++) {
		requests += survey->beginnings[sector];
		if (survey->beginnings[sector] > survey->beginnings[commonest])
			commonest = sector;
	}
	/* Requests that begin anywhere at all give each sector an eighth. */
	return survey->beginnings[commonest] > requests / 4 ? commonest : 0;
}
