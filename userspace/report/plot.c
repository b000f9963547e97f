// SPDX-License-Identifier: GPL-2.0-only
#include <strings.h>

#include "chart.h"
#include "cli/error.h"
#include "cli/outfile.h"
#include "gnuplot.h"
#include "plot.h"

static bool ends_in(const char *path, const char *extension)
{
	const char *dot = strrchr(path, '.');

	return dot && !strcasecmp(dot, extension);
}

int plot_check_name(const char *path)
{
	if (ends_in(path, ".svg") || ends_in(path, ".png") || ends_in(path, ".gp"))
		return 0;
	return fail(EXIT_USAGE, "--plot '%s': expected a name that ends in .svg, .png or .gp",
		    path);
}

static char *draw(const struct sim_results *results, size_t count, const char *terminal,
		  size_t *size)
{
	char *script = chart_script(results, count, terminal);
	char *picture = gnuplot_run(script, size);

	free(script);
	return picture;
}

int plot_save(const char *path, const struct sim_results *results, size_t count)
{
	size_t size;
	char *data;
	int status;

	if (ends_in(path, ".gp")) {
		data = chart_script(results, count, "svg");
		size = strlen(data);
	} else {
		data = draw(results, count, ends_in(path, ".png") ? "pngcairo" : "svg", &size);
	}
	status = data ? outfile_save(path, data, size) : EXIT_FAILURE;
	free(data);
	return status;
}

char *plot_svg(const struct sim_results *results, size_t count)
{
	size_t size;

	return draw(results, count, "svg", &size);
}
