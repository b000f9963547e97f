// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "cli/progress.h"
#include "compare.h"
#include "parallel.h"
#include "policy/policy.h"
#include "run.h"

/* Caches that add up to more blocks than this wait until the trace's footprint is known. */
#define STREAMING_BLOCKS 262144U

/* Past so many references opt and floor would take 1 GiB, so they run only if named. */
#define OPTIONAL_FORESIGHT 100000000U

struct comparison {
	const struct sim_plan *plan;
	struct sim_input *input;
	struct sim_results *results;
	struct sim_specs lru; /* the yardstick, if the plan lacks it */
	bool foresight;
	struct sim_future futures[SIM_NR_GAINS];
	struct sim_cache *caches;
	size_t nr_caches;
	struct sim_cache **sources; /* by size, then policy, the added yardstick last; or NULL */
};

u32 sim_capacity(const struct cache_size *size, const struct sim_survey *survey)
{
	return min_t(u64, cache_size_blocks(size, survey->distinct), CFLRU_MAX_CAPACITY);
}

/* The place of the policy that was typed as @text, or the number of policies. */
static size_t find_spec(const struct sim_plan *plan, const char *text)
{
	size_t i = 0;

	while (i < plan->specs.count && strcmp(plan->specs.items[i].text, text) != 0)
		i++;
	return i;
}

static bool has_kind(const struct sim_plan *plan, enum sim_kind kind)
{
	size_t i;

	for (i = 0; i < plan->specs.count; i++)
		if (plan->specs.items[i].kind == kind)
			return true;
	return false;
}

static bool can_stream(const struct comparison *c)
{
	const struct sim_plan *plan = c->plan;
	u64 blocks = 0;
	size_t i;

	if (!c->input->trace || c->input->options->nand || c->input->options->journal ||
	    c->foresight)
		return false;
	for (i = 0; i < plan->specs.count; i++)
		if (plan->specs.items[i].whole_history)
			return false;
	for (i = 0; i < plan->nr_sizes; i++)
		blocks += plan->sizes[i].blocks ?: STREAMING_BLOCKS + 1;
	return blocks * plan->specs.count <= STREAMING_BLOCKS;
}

static int foresee_task(void *context, size_t gain)
{
	struct comparison *c = context;

	if (!has_kind(c->plan, gain == SIM_GAIN_HIT ? SIM_OPT : SIM_FLOOR))
		return 0;
	return sim_foresee(&c->futures[gain], gain, c->input);
}

static int foresee(struct comparison *c)
{
	u64 references = sim_references(&c->input->survey);
	int futures = has_kind(c->plan, SIM_OPT) + 2 * has_kind(c->plan, SIM_FLOOR);

	if (c->plan->foresight_optional && references > OPTIONAL_FORESIGHT) {
		notice("opt and floor take memory for each reference: name them to have them run");
		c->foresight = false;
		return 0;
	}
	if (references >= SIM_NEVER)
		return fail(EXIT_FAILURE, "%s: opt and floor take fewer than %u references",
			    c->input->name, SIM_NEVER);
	progress_start("Looking ahead", futures * c->input->spool.count);
	return sim_parallel_for(SIM_NR_GAINS, c->plan->threads, foresee_task, c);
}

static struct sim_cache **source(const struct comparison *c, size_t size, size_t policy)
{
	return &c->sources[size * (c->plan->specs.count + 1) + policy];
}

static struct sim_cache *add_cache(struct comparison *c, const struct sim_spec *spec, size_t size,
				   const struct sim_future *future)
{
	struct sim_cache *cache = &c->caches[c->nr_caches++];

	cache->spec = spec;
	cache->capacity = sim_capacity(&c->plan->sizes[size], &c->input->survey);
	cache->future = future;
	cache->busy_limit = c->plan->busy_limit;
	return cache;
}

/* Returns the cache that gives the counts of a row, or NULL if it stays empty. */
static struct sim_cache *add_row(struct comparison *c, size_t size, size_t policy)
{
	const struct sim_spec *spec = &c->plan->specs.items[policy];
	struct sim_cache *reads, *poor;

	if (spec->kind == SIM_UNCACHED && size)
		return *source(c, 0, policy);
	if (spec->journal_blocks && !c->input->survey.has_data) {
		poor = add_cache(c, spec, size, NULL);
		add_cache(c, spec, size, NULL)->hopeful = true;
		return poor;
	}
	if (spec->kind == SIM_UNCACHED || spec->kind == SIM_KERNEL)
		return add_cache(c, spec, size, NULL);
	if (!c->foresight)
		return NULL;
	if (spec->kind == SIM_OPT)
		return add_cache(c, spec, size, &c->futures[SIM_GAIN_HIT]);

	/* The floor is Belady's policy twice: for the fewest reads, and for the fewest writes. */
	reads = add_cache(c, spec, size, &c->futures[SIM_GAIN_READ]);
	add_cache(c, spec, size, &c->futures[SIM_GAIN_WRITE]);
	return reads;
}

static void add_caches(struct comparison *c)
{
	const struct sim_plan *plan = c->plan;
	size_t count = plan->specs.count, size, policy;
	struct cflru_error error;

	if (count > 1 && find_spec(plan, "lru") == count)
		sim_specs_add(&c->lru, "lru", plan->write_cost, &error);

	c->caches = need(calloc(plan->nr_sizes * (2 * count + 1), sizeof(*c->caches)));
	c->sources = need(calloc(plan->nr_sizes * (count + 1), sizeof(struct sim_cache *)));
	for (size = 0; size < plan->nr_sizes; size++) {
		for (policy = 0; policy < count; policy++)
			*source(c, size, policy) = add_row(c, size, policy);
		if (c->lru.count)
			*source(c, size, count) = add_cache(c, c->lru.items, size, NULL);
	}
}

static struct sim_result make_row(const struct comparison *c, size_t size, size_t policy)
{
	const struct sim_cache *cache = *source(c, size, policy);
	struct sim_result row;

	sim_result_clear(&row);
	if (cache && !sim_cache_is_beaten(cache))
		sim_result_fill(&row, cache, c->input, c->plan->write_cost);
	return row;
}

/* Equal scores share a rank. The floor is a bound and no policy, so it has none. */
static void rank(const struct comparison *c, size_t size, size_t policy)
{
	const struct sim_spec *specs = c->plan->specs.items;
	struct sim_result *row = sim_row(c->results, size, policy);
	u64 score = sim_score(c->results, row);
	size_t rival;

	if (specs[policy].kind == SIM_FLOOR || score == SIM_NO_COUNT)
		return;
	row->rank = 1;
	for (rival = 0; rival < c->plan->specs.count; rival++)
		row->rank += specs[rival].kind != SIM_FLOOR &&
			     sim_score(c->results, sim_row(c->results, size, rival)) < score;
}

static void collect_size(const struct comparison *c, size_t size)
{
	const struct sim_plan *plan = c->plan;
	size_t floor = find_spec(plan, "floor"), policy;
	u64 floor_cost = floor < plan->specs.count ? make_row(c, size, floor).cost : SIM_NO_COUNT;
	struct sim_result lru = make_row(c, size, find_spec(plan, "lru"));

	for (policy = 0; policy < plan->specs.count; policy++) {
		const struct sim_cache *cache = *source(c, size, policy);
		struct sim_result *row = sim_row(c->results, size, policy);

		*row = make_row(c, size, policy);
		row->trace = c->input->name;
		row->policy = plan->specs.items[policy].text;
		row->cache_blocks = sim_capacity(&plan->sizes[size], &c->input->survey);
		row->cost_vs_lru = sim_ratio(row->cost, lru.cost);
		row->programs_vs_lru = sim_ratio(row->nand.page_programs, lru.nand.page_programs);
		row->cost_vs_floor = sim_ratio(row->cost, floor_cost);
		if (cache && cache->flash.worn_out)
			notice("%s with %llu blocks wore the flash out; its counts stop there",
			       row->policy, row->cache_blocks);
	}
	for (policy = 0; policy < plan->specs.count; policy++)
		rank(c, size, policy);
}

static int run(struct comparison *c)
{
	int status;

	if (can_stream(c)) {
		add_caches(c);
		return sim_run_streaming(c->caches, c->nr_caches, c->input, c->plan->threads);
	}

	status = sim_input_spool(c->input);
	if (!status && c->foresight)
		status = foresee(c);
	if (status)
		return status;
	add_caches(c);
	return sim_run_spooled(c->caches, c->nr_caches, c->input, c->plan->threads);
}

void sim_results_init(struct sim_results *results, const struct sim_plan *plan,
		      const struct sim_input *input)
{
	*results = (struct sim_results){
		.trace = input->name,
		.survey = input->survey,
		.has_nand = input->options->nand,
		.has_journal = sim_specs_have_journal(&plan->specs),
		.sizes = plan->sizes,
		.nr_sizes = plan->nr_sizes,
		.nr_policies = plan->specs.count,
		.rows = need(calloc(plan->nr_sizes * plan->specs.count, sizeof(*results->rows))),
	};
}

int sim_compare(const struct sim_plan *plan, struct sim_input *input, struct sim_results *results)
{
	struct comparison c = {
		.plan = plan,
		.input = input,
		.results = results,
		.foresight = has_kind(plan, SIM_OPT) || has_kind(plan, SIM_FLOOR),
	};
	int status = run(&c);
	size_t i;

	sim_results_init(results, plan, input);
	for (i = 0; i < plan->nr_sizes && !status; i++)
		collect_size(&c, i);

	for (i = 0; i < SIM_NR_GAINS; i++)
		sim_future_exit(&c.futures[i]);
	sim_specs_exit(&c.lru);
	free(c.sources);
	free(c.caches);
	return status;
}
