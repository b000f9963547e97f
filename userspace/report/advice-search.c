// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: The search for advice
 *
 * The flash model takes most of a run's time, and the more the worse the cache is.
 * So only these runs are made, and each is given up as soon as it has lost:
 *
 * 1. Each policy at the largest size, which gives the best saving.
 * 2. Each policy one size below the smallest that is good enough so far. If it is
 *    good enough there too, bisection finds how far down that holds.
 * 3. Each policy at the smallest such size, for the best of them.
 *
 * This takes for granted that a policy does no worse with more memory. Where it
 * does, a size may be missed, but the figures of the one that is found are exact.
 */
#include "advice-search.h"
#include "advice.h"
#include "cli/error.h"

struct search {
	const struct sim_plan *plan;
	struct sim_input *input;
	struct sim_results *results;
	int status;
};

static u64 score(const struct search *s, size_t size, size_t policy)
{
	return sim_score(s->results, sim_row(s->results, size, policy));
}

/* Fills in a row, unless its score is above @limit. Returns whether it is within it. */
static bool try_row(struct search *s, size_t size, size_t policy, u64 limit)
{
	struct sim_plan plan = *s->plan;
	struct sim_results one;

	if (!s->status && score(s, size, policy) == SIM_NO_COUNT) {
		plan.specs.items += policy;
		plan.specs.count = 1;
		plan.sizes += size;
		plan.nr_sizes = 1;
		plan.busy_limit = limit;
		s->status = sim_compare(&plan, s->input, &one);
		if (!s->status)
			*sim_row(s->results, size, policy) = *one.rows;
		free(one.rows);
	}
	return score(s, size, policy) <= limit;
}

static u64 best_score(const struct search *s, size_t size)
{
	u64 best = SIM_NO_COUNT;

	for (size_t policy = 1; policy < s->results->nr_policies; policy++)
		best = min(best, score(s, size, policy));
	return best;
}

/* The policies with clusters come last and mostly win, so they go first and set the limit. */
static u64 try_size(struct search *s, size_t size)
{
	for (size_t policy = s->results->nr_policies - 1; policy; policy--)
		try_row(s, size, policy, best_score(s, size));
	return best_score(s, size);
}

/* Returns the smallest size at which @policy is within @limit, if that is below @high. */
static size_t descend(struct search *s, size_t policy, size_t high, u64 limit)
{
	size_t low = 0, probe = high - 1;

	while (low < high) {
		if (try_row(s, probe, policy, limit))
			high = probe;
		else
			low = probe + 1;
		probe = (low + high) / 2;
	}
	return high;
}

static void search(struct search *s)
{
	size_t size = s->plan->nr_sizes - 1, largest = size;
	u64 bare, best, limit;

	try_row(s, 0, 0, SIM_NO_COUNT);
	bare = score(s, 0, 0);
	best = try_size(s, largest);
	if (best >= bare || (double)(bare - best) < ADVICE_WORTHWHILE * (double)bare)
		return;

	limit = bare - (u64)(ADVICE_GOOD_ENOUGH * (double)(bare - best));
	for (size_t policy = s->results->nr_policies - 1; policy; policy--)
		size = descend(s, policy, size, limit);
	if (size < largest)
		try_size(s, size);
}

int advice_search(const struct sim_plan *plan, struct sim_input *input, struct sim_results *results)
{
	struct search s = { .plan = plan, .input = input, .results = results };
	size_t count = plan->nr_sizes * plan->specs.count;

	sim_results_init(results, plan, input);
	for (size_t i = 0; i < count; i++) {
		sim_result_clear(&results->rows[i]);
		results->rows[i].cache_blocks = sim_capacity(&plan->sizes[i / plan->specs.count],
							     &input->survey);
	}
	search(&s);
	return s.status;
}
