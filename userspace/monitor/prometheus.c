// SPDX-License-Identifier: GPL-2.0-only
/* The text format of Prometheus: each metric's lines together, under its HELP and TYPE. */
#include <math.h>

#include "device/state.h"
#include "metrics.h"
#include "print.h"

static const char *const prefixes[NR_TARGET_KINDS] = {
	[TARGET_CACHE] = "cflru",
	[TARGET_NAND] = "cflru_nand",
};

static void print_label(char before, const char *key, const char *value)
{
	printf("%c%s=\"", before, key);
	for (; *value; value++) {
		if (strchr("\\\"\n", *value))
			putchar('\\');
		putchar(*value == '\n' ? 'n' : *value);
	}
	putchar('"');
}

static void print_value(const struct metric *metric, const struct view *view)
{
	const struct metric *label;

	if (metric->type == METRIC_TEXT) {
		for (label = metrics; label->key; label++)
			if (label->type == METRIC_TEXT && metric_applies(label, view->now))
				print_label(',', label->key,
					    pairs_get(&view->now->stats, label->key));
		puts("} 1");
	} else if (metric->figure) {
		printf("} %.10g\n", metric->figure(view));
	} else if (metric->divisor > 0) {
		printf("} %.15g\n", (double)view_value(view, metric->key) / metric->divisor);
	} else {
		printf("} %llu\n", view_value(view, metric->key));
	}
}

/* Every state has a series, so that an alert does not depend on one that comes and goes. */
static void print_states(const char *name, const struct target *target)
{
	enum device_state state;

	for (state = 0; state < NR_DEVICE_STATES; state++) {
		fputs(name, stdout);
		print_label('{', "name", target->name);
		print_label(',', "state", device_state_name(state));
		printf("} %d\n", state == device_state(target));
	}
}

static bool has_value(const struct metric *metric, const struct view *view)
{
	return metric->type == METRIC_TEXT || (metric_applies(metric, view->now) &&
					       !(metric->figure && isnan(metric->figure(view))));
}

static void print_family(const struct sampler *sampler, enum target_kind kind,
			 const struct metric *metric)
{
	bool counter = metric->type == METRIC_COUNTER, begun = false;
	char name[96];
	size_t i;

	snprintf(name, sizeof(name), "%s_%s%s", prefixes[kind], metric->exported ?: metric->key,
		 counter ? "_total" : "");
	for (i = 0; i < sampler->now.count; i++) {
		struct view view = view_of(sampler, i, false);

		if (view.now->kind != kind || !has_value(metric, &view))
			continue;
		if (!begun)
			printf("# HELP %s %s.\n# TYPE %s %s\n", name, metric->help, name,
			       counter ? "counter" : "gauge");
		begun = true;
		if (metric->type == METRIC_STATE) {
			print_states(name, view.now);
			continue;
		}
		fputs(name, stdout);
		print_label('{', "name", view.now->name);
		print_value(metric, &view);
	}
}

void print_prometheus(const struct sampler *sampler)
{
	static const struct metric info = {
		.key = "info",
		.type = METRIC_TEXT,
		.help = "The settings that are words, as labels",
	};
	const struct metric *metric;
	int kind;

	for (kind = 0; kind < NR_TARGET_KINDS; kind++) {
		print_family(sampler, kind, &info);
		for (metric = metrics; metric->key; metric++)
			if (metric->type != METRIC_TEXT)
				print_family(sampler, kind, metric);
	}
}
