// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>

#include "cli/error.h"
#include "cli/output.h"
#include "figure.h"
#include "gnuplot.h"

/* In pixels. */
#define WIDTH 1320
#define PANEL_HEIGHT 440
#define LEGEND_LINE 22

#define LEGEND_COLUMNS 5
#define RADAR_TRACES 3

struct figure {
	FILE *script;
	const struct sim_results *results;
	size_t count;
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

static double cost(const struct sim_result *row)
{
	return known(row->cost);
}

static double log_cost_vs_lru(const struct sim_result *row)
{
	return log(row->cost_vs_lru);
}

/* Over the traces. That of the costs against LRU is geometric, and turned into a saving. */
static double mean(const struct figure *f, measure_fn *measure, size_t size, size_t policy)
{
	double sum = 0;
	size_t i;

	for (i = 0; i < f->count; i++)
		sum += measure(sim_row(&f->results[i], size, policy));
	sum /= (double)f->count;
	if (measure != log_cost_vs_lru)
		return sum;
	return 100 * (1 - exp(sum));
}

static void sort_sizes(struct figure *f)
{
	size_t i, j;

	f->sizes = need(calloc(f->results->nr_sizes, sizeof(*f->sizes)));
	for (i = 0; i < f->results->nr_sizes; i++) {
		double size = mean(f, log_size, i, 0);

		for (j = i; j && mean(f, log_size, f->sizes[j - 1], 0) > size; j--)
			f->sizes[j] = f->sizes[j - 1];
		f->sizes[j] = i;
	}
}

/* A share is a different size on each trace. Returns @text. */
static const char *size_label(const struct figure *f, size_t size, char text[BYTES_TEXT])
{
	u32 ppb = f->results->sizes[size].ppb;

	if (f->count == 1 || !ppb)
		return format_bytes(sim_row(f->results, size, 0)->cache_blocks << CFLRU_BLOCK_SHIFT,
				    text);
	snprintf(text, BYTES_TEXT, "%g%%", ppb / 1e7);
	return text;
}

/* Of the @i-th smallest size: bars stand evenly, and curves have a logarithmic axis. */
static double size_x(const struct figure *f, size_t i, bool bars)
{
	return bars ? (double)i : mean(f, log_size, f->sizes[i], 0);
}

static void set_axes(const struct figure *f, const char *title, bool bars)
{
	size_t count = f->results->nr_sizes, i;
	char label[BYTES_TEXT];

	fprintf(f->script, "set title '%s%s'\nset xrange [%g:%g]\nset xtics %s (", title,
		f->count > 1 ? ", mean" : "", size_x(f, 0, bars) - 0.5,
		size_x(f, count - 1, bars) + 0.5, count > 6 ? "rotate by 45 right" : "");
	for (i = 0; i < count; i++)
		fprintf(f->script, "%s'%s' %g", i ? ", " : "", size_label(f, f->sizes[i], label),
			size_x(f, i, bars));
	fputs(")\n", f->script);
}

/* Begins a plot with one series for each policy, whose data must follow. */
static void plot_series(const struct figure *f, const char *style)
{
	size_t policy;

	for (policy = 0; policy < f->results->nr_policies; policy++)
		fprintf(f->script, "%s'-' using 1:2 with %s ls %zu notitle",
			policy ? ", " : "plot ", style, policy + 1);
	fputc('\n', f->script);
}

/* A range of its own, because gnuplot refuses to find one for no points or for equal ones. */
static void set_y_range(const struct figure *f, measure_fn *measure, bool from_zero)
{
	double low = from_zero ? 0 : NAN, high = low, margin;
	size_t policies = f->results->nr_policies, i;

	for (i = 0; i < f->results->nr_sizes * policies; i++) {
		low = fmin(low, mean(f, measure, i / policies, i % policies));
		high = fmax(high, mean(f, measure, i / policies, i % policies));
	}
	if (isnan(low))
		low = 0;
	margin = high > low ? (high - low) / 20 : 1;
	fprintf(f->script, "set yrange [%.9g:%.9g]\n",
		low < 0 ? low - margin : fmax(0, low - margin), fmax(low, high) + margin);
}

static void draw_panel(const struct figure *f, const char *title, measure_fn *measure, bool bars)
{
	double policies = (double)f->results->nr_policies, width = bars ? 0.84 / policies : 0;
	bool percent = measure == hit_percent || measure == log_cost_vs_lru;
	size_t policy, i;

	set_axes(f, title, bars);
	set_y_range(f, measure, bars);
	fprintf(f->script, "set format y '%s'\n", percent ? "%g%%" : "%.9g");
	if (bars)
		fprintf(f->script, "set boxwidth %g\nset xzeroaxis lt -1\n", width * 0.9);
	plot_series(f, bars ? "boxes" : "linespoints");
	for (policy = 0; policy < f->results->nr_policies; policy++) {
		double shift = ((double)policy - (policies - 1) / 2) * width;

		for (i = 0; i < f->results->nr_sizes; i++)
			fprintf(f->script, "%g %.9g\n", size_x(f, i, bars) + shift,
				mean(f, measure, f->sizes[i], policy));
		fputs("e\n", f->script);
	}
}

/* The point at @radius on the spoke of @trace, the first spoke pointing up. */
static void put_on_spoke(const struct figure *f, size_t trace, double radius, const char *between)
{
	double angle = 2 * M_PI * (double)trace / (double)f->count;

	fprintf(f->script, "%.3f%s%.3f", radius * sin(angle), between, radius * cos(angle));
}

static void draw_radar_web(const struct figure *f)
{
	size_t i;

	for (i = 25; i <= 100; i += 25)
		fprintf(f->script,
			"set object circle at 0,0 size %zu back fs empty border lc '#d8d8d8' lw 1\n"
			"set label '%zu%%' at 2,-%zu front tc '#707070' font ',8'\n",
			i, i, i - 6);
	for (i = 0; i < f->count; i++) {
		const char *side = 2 * i < f->count ? "left" : "right";

		fputs("set arrow from 0,0 to ", f->script);
		put_on_spoke(f, i, 100, ",");
		fputs(" nohead back lc '#d8d8d8'\nset label ", f->script);
		gnuplot_quote(f->script, basename(f->results[i].trace));
		fputs(" at ", f->script);
		put_on_spoke(f, i, 108, ",");
		fprintf(f->script, " %s\n", 2 * i % f->count ? side : "center");
	}
}

static void draw_radar(const struct figure *f)
{
	size_t size = f->sizes[f->results->nr_sizes - 1], policy, i;
	char label[BYTES_TEXT];

	fprintf(f->script,
		"unset border; unset tics; unset grid; unset xlabel; unset xzeroaxis\n"
		"set size ratio -1; set xrange [-115:115]; set yrange [-115:115]\n"
		"set title 'Hit ratio by workload, cache %s'\n",
		size_label(f, size, label));
	draw_radar_web(f);
	plot_series(f, "linespoints");
	for (policy = 0; policy < f->results->nr_policies; policy++) {
		for (i = 0; i <= f->count; i++) {
			const struct sim_results *results = &f->results[i < f->count ? i : 0];

			put_on_spoke(f, i, hit_percent(sim_row(results, size, policy)), " ");
			fputc('\n', f->script);
		}
		fputs("e\n", f->script);
	}
}

/* A plot of nothing, for the sake of its key. */
static void draw_legend(const struct figure *f)
{
	size_t policy;

	fputs("unset title; unset border; unset tics; unset grid; unset xlabel; unset xzeroaxis\n"
	      "unset label; unset arrow; unset object\n"
	      "set key at screen 0.5,0.005 center bottom Left reverse samplen 2\n",
	      f->script);
	fprintf(f->script, "set key vertical maxrows %zu\n",
		DIV_ROUND_UP(f->results->nr_policies, LEGEND_COLUMNS));
	for (policy = 0; policy < f->results->nr_policies; policy++) {
		fprintf(f->script, "%sNaN with linespoints ls %zu title ",
			policy ? ", " : "set multiplot previous\nplot ", policy + 1);
		gnuplot_quote(f->script, sim_row(f->results, 0, policy)->policy);
	}
	fputc('\n', f->script);
}

static void set_styles(const struct figure *f)
{
	static const char *const colours[] = { "0072b2", "e69f00", "009e73", "d55e00", "cc79a7",
					       "56b4e9", "6a3d9a", "8c564b", "222222", "b5b520",
					       "e7298a", "1b5e20", "7f7f7f", "17becf", "a50f15",
					       "1a237e", "fb9a99" };
	static const int points[] = { 7, 5, 9, 13, 11, 6, 4 };
	size_t i;

	for (i = 0; i < f->results->nr_policies; i++)
		fprintf(f->script, "set style line %zu lc '#%s' lw 1.8 pt %d ps 0.9\n", i + 1,
			colours[i % ARRAY_SIZE(colours)], points[i % ARRAY_SIZE(points)]);
	fputs("set style fill solid noborder; set border 3 lc '#707070'; set tics nomirror out\n"
	      "set grid ytics lt 1 lc '#e4e4e4'; set xlabel 'Cache size'\n",
	      f->script);
}

static void begin_figure(const struct figure *f, const char *terminal)
{
	bool radar = f->count >= RADAR_TRACES;
	size_t lines = DIV_ROUND_UP(f->results->nr_policies, LEGEND_COLUMNS);
	double legend = 70 + LEGEND_LINE * (double)lines;
	double height = legend + PANEL_HEIGHT * (1 + radar);

	fprintf(f->script,
		"set encoding utf8\n"
		"set terminal %s size %d,%g noenhanced font 'sans,%d' background 'white'\n",
		terminal, WIDTH, height, strcmp(terminal, "svg") ? 10 : 13);
	set_styles(f);
	fprintf(f->script,
		"set multiplot layout %s margins 0.07,0.98,%g,%g spacing 0.065,%g title ",
		radar ? "2,2" : "1,3", legend / height, 1 - 75 / height, 115 / height);
	if (f->count == 1)
		gnuplot_quote(f->script, basename(f->results->trace));
	else
		fprintf(f->script, "'%zu workloads'", f->count);
	fputc('\n', f->script);
}

static void draw_writes(const struct figure *f)
{
	u64 writes = 0;
	size_t i;

	for (i = 0; i < f->count; i++)
		writes += f->results[i].survey.writes;
	if (!writes)
		draw_panel(f, "Read misses (there are no writes)", read_misses, false);
	else if (f->results->has_nand)
		draw_panel(f, "Flash pages programmed", page_programs, false);
	else
		draw_panel(f, "Blocks written back", writebacks, false);
}

char *figure_script(const struct sim_results *results, size_t count, const char *terminal)
{
	struct figure f = { .results = results, .count = count };
	char *script;
	size_t size;

	f.script = need(open_memstream(&script, &size));
	sort_sizes(&f);
	begin_figure(&f, terminal);
	draw_panel(&f, "Hit ratio", hit_percent, false);
	draw_writes(&f);
	if (results->nr_policies > 1)
		draw_panel(&f, "Cost saved against LRU", log_cost_vs_lru, true);
	else
		draw_panel(&f, "Cost", cost, true);
	if (count >= RADAR_TRACES)
		draw_radar(&f);
	draw_legend(&f);
	fputs("unset multiplot\n", f.script);
	free(f.sizes);
	return need(fclose(f.script) ? NULL : script);
}
