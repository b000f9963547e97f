// SPDX-License-Identifier: GPL-2.0-only
/*
 * The cache is fed one block at a time and looked at in between, so that
 * explanations cost the simulator's own loop nothing.
 */
#include "cli/error.h"
#include "explain.h"
#include "policy/policy.h"
#include "run.h"

#define MAX_STEPS 10000
#define SHOWN_BLOCKS 32

struct explanation {
	struct output *out;
	struct sim_cache cache;
	u64 step;
	size_t count;
	u64 residents[MAX_STEPS]; /* the most recently used last */
};

static void add_columns(struct output *out, bool several)
{
	output_column(out, "policy", several ? "POLICY" : NULL);
	output_column(out, "cache_blocks", several ? "CACHE" : NULL);
	output_column(out, "step", "STEP");
	output_column(out, "op", "OP");
	output_column(out, "block", "BLOCK");
	output_column(out, "result", "RESULT");
	output_column(out, "victim", "VICTIM");
	output_column(out, "writebacks", "WRITEBACKS");
	output_column(out, "list", "LIST");
	output_column(out, "resident", "RESIDENT (latest use first, * dirty)");
}

/* Brings e->residents up to date after @event. Returns whether a block left, and which. */
static bool track(struct explanation *e, const struct sim_event *event, u64 *gone)
{
	bool referenced = sim_is_reference(event), left = false;
	size_t i, kept = 0;

	for (i = 0; i < e->count; i++) {
		u64 block = e->residents[i];

		if (cflru_dir_find(&e->cache.dir, block) == CFLRU_NONE) {
			*gone = block;
			left = true;
		} else if (!referenced || block != event->block) {
			e->residents[kept++] = block;
		}
	}
	if (referenced && cflru_dir_find(&e->cache.dir, event->block) != CFLRU_NONE)
		e->residents[kept++] = event->block;
	e->count = kept;
	return left;
}

static void add_residents(struct explanation *e)
{
	const struct cflru_dir *dir = &e->cache.dir;
	char text[SHOWN_BLOCKS * sizeof(" 18446744073709551615*")] = "", *end = text;
	size_t i;

	for (i = 1; i <= min_t(size_t, e->count, SHOWN_BLOCKS); i++) {
		u64 block = e->residents[e->count - i];

		end += sprintf(end, "%s%llu%s", i > 1 ? " " : "", block,
			       cflru_dir_is_dirty(dir, cflru_dir_find(dir, block)) ? "*" : "");
	}
	if (e->count > SHOWN_BLOCKS)
		sprintf(end, " ...");
	output_text(e->out, text);
}

static void add_list(struct explanation *e, const struct sim_event *event)
{
	const struct cflru_policy *policy = e->cache.dir.policy;
	u32 slot = cflru_dir_find(&e->cache.dir, event->block);

	if (!sim_is_reference(event) || slot == CFLRU_NONE)
		output_none(e->out);
	else if (policy->type->list_name)
		output_text(e->out, policy->type->list_name(policy, slot));
	else
		output_text(e->out, "main");
}

static void step(struct explanation *e, const struct sim_event *event)
{
	static const char *const ops[] = {
		[SIM_READ] = "read",	       [SIM_WRITE] = "write",
		[SIM_WRITE_FUA] = "write-fua", [SIM_FLUSH] = "flush",
		[SIM_DISCARD] = "discard",     [SIM_DISCARD_PART] = "discard-part",
	};
	bool hit = cflru_dir_find(&e->cache.dir, event->block) != CFLRU_NONE, left;
	u64 writebacks = e->cache.writebacks, bypasses = e->cache.dir.counters.bypasses, gone = 0;

	sim_cache_feed(&e->cache, event, 1);
	left = track(e, event, &gone);

	output_text(e->out, e->cache.spec->text);
	output_u64(e->out, e->cache.capacity);
	output_u64(e->out, ++e->step);
	output_text(e->out, ops[event->op]);
	if (event->op == SIM_FLUSH)
		output_none(e->out);
	else
		output_u64(e->out, event->block);
	if (!sim_is_reference(event))
		output_none(e->out);
	else if (e->cache.dir.counters.bypasses != bypasses)
		output_text(e->out, "bypass");
	else
		output_text(e->out, hit ? "hit" : "miss");
	if (left && sim_is_reference(event))
		output_u64(e->out, gone);
	else
		output_none(e->out);
	output_u64(e->out, e->cache.writebacks - writebacks);
	add_list(e, event);
	add_residents(e);
}

static int explain_cache(struct explanation *e, const struct sim_input *input)
{
	struct sim_event *events = need(calloc(SIM_BATCH, sizeof(*events)));
	u64 place = 0;
	ssize_t count, i;
	u32 j;

	count = sim_cache_start(&e->cache, input) ? -1 :
						    sim_spool_read(&input->spool, &place, events);
	for (i = 0; i < count; i++) {
		if (!sim_is_reference(&events[i]))
			step(e, &events[i]);
		for (j = 0; sim_is_reference(&events[i]) && j < events[i].count; j++)
			step(e, &(struct sim_event){ events[i].block + j, 1, events[i].op });
	}
	sim_cache_stop(&e->cache);
	free(events);
	return count < 0 ? EXIT_FAILURE : 0;
}

static int check(const struct sim_plan *plan, struct sim_input *input)
{
	size_t i;

	for (i = 0; i < plan->specs.count; i++) {
		const struct sim_spec *spec = &plan->specs.items[i];

		if (spec->kind == SIM_FLOOR || spec->kind == SIM_UNCACHED || spec->journal_blocks)
			return fail(EXIT_USAGE, "'%s' has no steps to explain", spec->text);
	}
	if (sim_input_spool(input))
		return EXIT_FAILURE;
	if (max(sim_references(&input->survey), input->spool.count) > MAX_STEPS)
		return fail(EXIT_FAILURE, "%s: --explain takes up to %d steps; give it a part",
			    input->name, MAX_STEPS);
	return 0;
}

int sim_explain(const struct sim_plan *plan, struct sim_input *input, enum output_format format)
{
	size_t runs = plan->nr_sizes * plan->specs.count, i;
	struct sim_future future;
	struct output *out;
	int status = check(plan, input);

	if (status)
		return status;

	out = output_new(format);
	add_columns(out, runs > 1);
	status = sim_foresee(&future, SIM_GAIN_HIT, input);
	for (i = 0; i < runs && !status; i++) {
		struct explanation *e = need(calloc(1, sizeof(*e)));

		e->out = out;
		e->cache.spec = &plan->specs.items[i % plan->specs.count];
		e->cache.capacity = sim_capacity(&plan->sizes[i / plan->specs.count],
						 &input->survey);
		e->cache.future = e->cache.spec->kind == SIM_OPT ? &future : NULL;
		status = explain_cache(e, input);
		free(e);
	}
	output_finish(out, stdout);
	sim_future_exit(&future);
	return status;
}
