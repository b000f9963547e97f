// SPDX-License-Identifier: GPL-2.0-only
#include "metrics.h"
#include "print.h"

static void add_metric(struct output *out, const struct metric *metric, const struct view *view)
{
	if (!metric_applies(metric, view->now))
		output_absent(out);
	else if (metric->type == METRIC_TEXT || metric->type == METRIC_STATE)
		output_text(out, pairs_get(&view->now->stats, metric->key));
	else if (metric->type == METRIC_FIGURE)
		output_real(out, metric->figure(view), 0);
	else if (metric->type == METRIC_COUNTER && view->seconds > 0)
		output_real(out, (double)view_count(view, metric->key) / view->seconds, 0);
	else
		output_u64(out, view_value(view, metric->key));
}

static void add_columns(struct output *out, bool rates)
{
	const struct metric *metric;
	char key[64];

	output_column(out, "name", NULL);
	output_column(out, "target", NULL);
	output_column(out, rates ? "interval_seconds" : NULL, NULL);
	for (metric = metrics; metric->key; metric++) {
		snprintf(key, sizeof(key), "%s%s", metric->key,
			 rates && metric->type == METRIC_COUNTER ? "_per_second" : "");
		output_column(out, key, NULL);
	}
}

void print_csv_or_json(const struct sampler *sampler, bool rates, enum output_format format,
		       bool continued)
{
	struct output *out = output_new(format);
	const struct metric *metric;
	size_t i;

	if (continued)
		output_continue(out);
	add_columns(out, rates);
	for (i = 0; i < sampler->now.count; i++) {
		struct view view = view_of(sampler, i, rates);

		output_text(out, view.now->name);
		output_text(out, target_kind_names[view.now->kind]);
		output_real(out, view.seconds, 0);
		for (metric = metrics; metric->key; metric++)
			add_metric(out, metric, &view);
	}
	output_finish(out, stdout);
}
