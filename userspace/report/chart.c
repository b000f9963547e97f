// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>

#include "chart.h"
#include "cli/error.h"
#include "cli/output.h"
#include "gnuplot.h"
#include "palette.h"

/* In pixels. A chart grows wider than the least if its labels need that. */
#define LEAST_WIDTH 1320
#define PANEL_HEIGHT 440
#define TOP_MARGIN 75
#define ROW_GAP 115
#define LEGEND_LINE 22
#define LEGEND_SAMPLE 70
#define CHARACTER 10

/* In widths of the chart: where the panels begin and end, and the space between them. */
#define LEFT 0.07
#define RIGHT 0.98
#define GAP 0.065

#define LEGEND_COLUMNS 6
#define RADAR_TRACES 3

struct chart {
	FILE *script;
	const struct sim_results *results;
	size_t count;
	size_t width; /* in pixels */
	size_t legend_lines;
	size_t *sizes; /* their places in the results, from the smallest cache to the largest */
};

/* What is drawn for a row. */
typedef double measure_fn(const struct sim_result *row);

static double known(u64 count)
{
	return count == SIM_NO_COUNT ? NAN : (double)count;
}

static double log_size(const struct sim_result *row)
{
	return log2((double)row->cache_blocks);
}

static double hit_percent(const struct sim_result *row)
{
	return 100 * row->hit_ratio;
}

static double read_misses(const struct sim_result *row)
{
	return known(row->read_misses);
}

static double writebacks(const struct sim_result *row)
{
	return known(row->writebacks);
}

static double page_programs(const struct sim_result *row)
{
	return known(row->nand.page_programs);
}

static double block_erases(const struct sim_result *row)
{
	return known(row->nand.block_erases);
}

static double cost(const struct sim_result *row)
{
	return known(row->cost);
}

static double log_cost_vs_lru(const struct sim_result *row)
{
	return log(row->cost_vs_lru);
}

static double log_programs_vs_lru(const struct sim_result *row)
{
	return log(row->programs_vs_lru);
}

static bool is_against_lru(measure_fn *measure)
{
	return measure == log_cost_vs_lru || measure == log_programs_vs_lru;
}

/* Over the traces. The mean of ratios to LRU is geometric, and is given as the share saved. */
static double mean(const struct chart *chart, measure_fn *measure, size_t size, size_t policy)
{
	double sum = 0;
	size_t i;

	for (i = 0; i < chart->count; i++)
		sum += measure(sim_row(&chart->results[i], size, policy));
	sum /= (double)chart->count;
	if (!is_against_lru(measure))
		return sum;
	return 100 * (1 - exp(sum));
}

static void sort_sizes(struct chart *chart)
{
	size_t i, j;

	chart->sizes = need(calloc(chart->results->nr_sizes, sizeof(*chart->sizes)));
	for (i = 0; i < chart->results->nr_sizes; i++) {
		double size = mean(chart, log_size, i, 0);

		for (j = i; j && mean(chart, log_size, chart->sizes[j - 1], 0) > size; j--)
			chart->sizes[j] = chart->sizes[j - 1];
		chart->sizes[j] = i;
	}
}

/* A share is a different size on each trace. Returns @text. */
static const char *size_label(const struct chart *chart, size_t size, char text[BYTES_TEXT])
{
	u32 ppb = chart->results->sizes[size].ppb;

	if (chart->count == 1 || !ppb)
		return format_bytes(sim_row(chart->results, size, 0)->cache_blocks
					    << CFLRU_BLOCK_SHIFT,
				    text);
	snprintf(text, BYTES_TEXT, "%g%%", ppb / 1e7);
	return text;
}

/* Of the @i-th smallest size: bars stand evenly, and curves have a logarithmic axis. */
static double size_x(const struct chart *chart, size_t i, bool bars)
{
	return bars ? (double)i : mean(chart, log_size, chart->sizes[i], 0);
}

static void set_axes(const struct chart *chart, const char *title, bool bars)
{
	size_t count = chart->results->nr_sizes, i;
	char label[BYTES_TEXT];

	fprintf(chart->script, "set title '%s%s'\nset xrange [%g:%g]\nset xtics %s (", title,
		chart->count > 1 ? ", mean" : "", size_x(chart, 0, bars) - 0.5,
		size_x(chart, count - 1, bars) + 0.5, count > 6 ? "rotate by 45 right" : "");
	for (i = 0; i < count; i++) {
		size_label(chart, chart->sizes[i], label);
		/* gnuplot takes a tic's label for a format, so a final % is doubled. */
		fprintf(chart->script, "%s'%s%s' %g", i ? ", " : "", label,
			strchr(label, '%') ?: "", size_x(chart, i, bars));
	}
	fputs(")\n", chart->script);
}

/* Begins a plot with one series for each policy, whose data must follow. */
static void plot_series(const struct chart *chart, const char *style)
{
	size_t policy;

	for (policy = 0; policy < chart->results->nr_policies; policy++)
		fprintf(chart->script, "%s'-' using 1:2 with %s ls %zu notitle",
			policy ? ", " : "plot ", style, policy + 1);
	fputc('\n', chart->script);
}

/* gnuplot cannot choose a range by itself if there are no points, or only equal ones. */
static void set_y_range(const struct chart *chart, measure_fn *measure, bool from_zero)
{
	double low = from_zero ? 0 : NAN, high = low, margin;
	size_t policies = chart->results->nr_policies, i;

	for (i = 0; i < chart->results->nr_sizes * policies; i++) {
		low = fmin(low, mean(chart, measure, i / policies, i % policies));
		high = fmax(high, mean(chart, measure, i / policies, i % policies));
	}
	if (isnan(low))
		low = 0;
	margin = high > low ? (high - low) / 20 : 1;
	fprintf(chart->script, "set yrange [%.9g:%.9g]\n",
		low < 0 ? low - margin : fmax(0, low - margin), fmax(low, high) + margin);
}

static void draw_panel(const struct chart *chart, const char *title, measure_fn *measure,
		       bool prefer_bars)
{
	/* One size would make a curve a single point. */
	bool bars = prefer_bars || chart->results->nr_sizes == 1;
	double policies = (double)chart->results->nr_policies, width = bars ? 0.84 / policies : 0;
	bool percent = measure == hit_percent || is_against_lru(measure);
	size_t policy, i;

	set_axes(chart, title, bars);
	set_y_range(chart, measure, bars);
	fprintf(chart->script, "set format y '%s'\n", percent ? "%g%%" : "%.9g");
	if (bars)
		fprintf(chart->script, "set boxwidth %g\nset xzeroaxis lt -1\n", width * 0.9);
	plot_series(chart, bars ? "boxes" : "linespoints");
	for (policy = 0; policy < chart->results->nr_policies; policy++) {
		double shift = ((double)policy - (policies - 1) / 2) * width;

		for (i = 0; i < chart->results->nr_sizes; i++)
			fprintf(chart->script, "%g %.9g\n", size_x(chart, i, bars) + shift,
				mean(chart, measure, chart->sizes[i], policy));
		fputs("e\n", chart->script);
	}
}

/* The point at @radius on the spoke of @trace, the first spoke pointing up. */
static void put_on_spoke(const struct chart *chart, size_t trace, double radius,
			 const char *between)
{
	double angle = 2 * M_PI * (double)trace / (double)chart->count;

	fprintf(chart->script, "%.3f%s%.3f", radius * sin(angle), between, radius * cos(angle));
}

static void draw_radar_web(const struct chart *chart)
{
	size_t i;

	for (i = 25; i <= 100; i += 25)
		fprintf(chart->script,
			"set object circle at 0,0 size %zu back fs empty border lc '#d8d8d8' lw 1\n"
			"set label '%zu%%' at 2,-%zu front tc '#707070' font ',8'\n",
			i, i, i - 6);
	for (i = 0; i < chart->count; i++) {
		const char *side = 2 * i < chart->count ? "left" : "right";

		fputs("set arrow from 0,0 to ", chart->script);
		put_on_spoke(chart, i, 100, ",");
		fputs(" nohead back lc '#d8d8d8'\nset label ", chart->script);
		gnuplot_quote(chart->script, basename(chart->results[i].trace));
		fputs(" at ", chart->script);
		put_on_spoke(chart, i, 108, ",");
		fprintf(chart->script, " %s\n", 2 * i % chart->count ? side : "center");
	}
}

static void draw_radar(const struct chart *chart)
{
	/* Both axes get the same scale, so that the web is round and in the middle of its panel. */
	double reach = 115 * (double)chart->width * (RIGHT - LEFT - GAP) /
		       (2 * PANEL_HEIGHT - TOP_MARGIN - ROW_GAP);
	size_t size = chart->sizes[chart->results->nr_sizes - 1], policy, i;
	char label[BYTES_TEXT];

	fprintf(chart->script,
		"unset border; unset tics; unset grid; unset xlabel; unset xzeroaxis\n"
		"set xrange [-%g:%g]; set yrange [-115:115]\n"
		"set title 'Hit ratio by workload, cache %s'\n",
		reach, reach, size_label(chart, size, label));
	draw_radar_web(chart);
	plot_series(chart, "linespoints");
	for (policy = 0; policy < chart->results->nr_policies; policy++) {
		for (i = 0; i <= chart->count; i++) {
			const struct sim_results *results =
				&chart->results[i < chart->count ? i : 0];

			put_on_spoke(chart, i, hit_percent(sim_row(results, size, policy)), " ");
			fputc('\n', chart->script);
		}
		fputs("e\n", chart->script);
	}
}

/* The panels share one legend, which gnuplot draws as the key of an empty plot. */
static void draw_legend(const struct chart *chart)
{
	bool has_curves = chart->results->nr_sizes > 1 || chart->count >= RADAR_TRACES;
	size_t policy;

	fputs("unset title; unset border; unset tics; unset grid; unset xlabel; unset xzeroaxis\n"
	      "unset label; unset arrow; unset object\n"
	      "set key at screen 0.5,0.005 center bottom Left reverse samplen 2\n",
	      chart->script);
	fprintf(chart->script, "set key vertical maxrows %zu\n", chart->legend_lines);
	for (policy = 0; policy < chart->results->nr_policies; policy++) {
		fprintf(chart->script, "%sNaN with %s ls %zu title ",
			policy ? ", " : "set multiplot previous\nplot ",
			has_curves ? "linespoints" : "boxes", policy + 1);
		gnuplot_quote(chart->script, sim_row(chart->results, 0, policy)->policy);
	}
	fputc('\n', chart->script);
}

static void set_styles(const struct chart *chart)
{
	struct look *looks = palette_looks(chart->results);
	size_t i;

	for (i = 0; i < chart->results->nr_policies; i++)
		fprintf(chart->script, "set style line %zu lc '#%06x' lw 1.8 dt %d pt %d ps 0.9\n",
			i + 1, looks[i].colour, 1 + looks[i].dashed, looks[i].point);
	free(looks);
	fputs("set style fill solid noborder; set border 3 lc '#707070'; set tics nomirror out\n"
	      "set grid ytics lt 1 lc '#e4e4e4'; set xlabel 'Cache size'\n",
	      chart->script);
}

/* gnuplot cuts off what does not fit, so the longest labels set the width and the legend. */
static void make_room(struct chart *chart)
{
	size_t policies = chart->results->nr_policies, entry = LEGEND_SAMPLE, name = 0, columns, i;

	for (i = 0; i < policies; i++)
		entry = max(entry, LEGEND_SAMPLE + strlen(sim_row(chart->results, 0, i)->policy) *
							   CHARACTER);
	for (i = 0; i < chart->count; i++)
		name = max(name, strlen(basename(chart->results[i].trace)) * CHARACTER);
	/* The radar has half the width, and a name on either side of it. */
	if (chart->count >= RADAR_TRACES)
		name = 2 * (PANEL_HEIGHT + 2 * name);
	else if (chart->count > 1)
		name = 0;
	chart->width = max_t(size_t, LEAST_WIDTH, max(entry, name));
	columns = min_t(size_t, chart->width / entry, LEGEND_COLUMNS);
	chart->legend_lines = DIV_ROUND_UP(policies, columns);
}

static void begin_chart(const struct chart *chart, const char *terminal)
{
	bool radar = chart->count >= RADAR_TRACES;
	double legend = 70 + LEGEND_LINE * (double)chart->legend_lines;
	double height = legend + PANEL_HEIGHT * (1 + radar);

	fprintf(chart->script,
		"set encoding utf8\n"
		"set terminal %s size %zu,%g noenhanced font 'sans,%d' background 'white'\n",
		terminal, chart->width, height, strcmp(terminal, "svg") ? 10 : 13);
	set_styles(chart);
	fprintf(chart->script, "set multiplot layout %s margins %g,%g,%g,%g spacing %g,%g title ",
		radar ? "2,2" : "1,3", LEFT, RIGHT, legend / height, 1 - TOP_MARGIN / height, GAP,
		ROW_GAP / height);
	if (chart->count == 1)
		gnuplot_quote(chart->script, basename(chart->results->trace));
	else
		fprintf(chart->script, "'%zu workloads'", chart->count);
	fputc('\n', chart->script);
}

static bool has_writes(const struct chart *chart)
{
	size_t i;

	for (i = 0; i < chart->count; i++)
		if (chart->results[i].survey.writes)
			return true;
	return false;
}

/* On flash, page programs take the place of write-backs and of cost, which ignore their order. */
static void draw_flash(const struct chart *chart)
{
	draw_panel(chart, "Flash pages programmed", page_programs, false);
	if (chart->results->nr_policies > 1)
		draw_panel(chart, "Page programs saved against LRU", log_programs_vs_lru, true);
	else
		draw_panel(chart, "Erases", block_erases, true);
}

static void draw_costs(const struct chart *chart)
{
	if (has_writes(chart))
		draw_panel(chart, "Blocks written back", writebacks, false);
	else
		draw_panel(chart, "Read misses (there are no writes)", read_misses, false);
	if (chart->results->nr_policies > 1)
		draw_panel(chart, "Cost saved against LRU", log_cost_vs_lru, true);
	else
		draw_panel(chart, "Cost", cost, true);
}

char *chart_script(const struct sim_results *results, size_t count, const char *terminal)
{
	struct chart chart = { .results = results, .count = count };
	char *script;
	size_t size;

	chart.script = need(open_memstream(&script, &size));
	sort_sizes(&chart);
	make_room(&chart);
	begin_chart(&chart, terminal);
	draw_panel(&chart, "Hit ratio", hit_percent, false);
	if (results->has_nand && has_writes(&chart))
		draw_flash(&chart);
	else
		draw_costs(&chart);
	if (count >= RADAR_TRACES)
		draw_radar(&chart);
	draw_legend(&chart);
	fputs("unset multiplot\n", chart.script);
	free(chart.sizes);
	return need(fclose(chart.script) ? NULL : script);
}
