// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "cli/outfile.h"
#include "columns.h"
#include "html.h"
#include "plot.h"
#include "text.h"

static const char head[] =
	"<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
	"<meta http-equiv=\"Content-Security-Policy\"\n"
	"      content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
	"<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	"<title>Cache simulation</title>\n<style>\n"
	"body { font-family: sans-serif; max-width: 84em; margin: 2em auto; padding: 0 1em; }\n"
	"svg { max-width: 100%; height: auto; }\n"
	"table { border-collapse: collapse; font-variant-numeric: tabular-nums; }\n"
	"th, td { padding: .2em .7em; text-align: right; border-bottom: 1px solid #e4e4e4; }\n"
	"th:nth-child(2), td:nth-child(2) { text-align: left; }\n"
	"</style>\n</head>\n<body>\n<h1>Cache simulation</h1>\n";

static void put_text(FILE *page, const char *text)
{
	char *printable = text_printable(text), *c;

	for (c = printable; *c; c++) {
		if (*c == '<')
			fputs("&lt;", page);
		else if (*c == '>')
			fputs("&gt;", page);
		else if (*c == '&')
			fputs("&amp;", page);
		else if (*c == '"')
			fputs("&quot;", page);
		else
			fputc(*c, page);
	}
	free(printable);
}

static void put_element(FILE *page, const char *tag, const char *text)
{
	fprintf(page, "<%s>", tag);
	put_text(page, text);
	fprintf(page, "</%s>", tag);
}

static int put_picture(FILE *page, const struct sim_results *results, size_t count)
{
	char *svg = plot_svg(results, count);

	if (!svg)
		return EXIT_FAILURE;
	/* The XML declaration has no place inside a page. */
	fprintf(page, "\n%s", strstr(svg, "<svg") ?: "");
	free(svg);
	return 0;
}

/* The terminal's table, in which no cell is empty or holds a space. */
static void put_table(FILE *page, const struct sim_results *results)
{
	char *table, *line, *cell, *lines, *cells;
	size_t size;
	FILE *file = need(open_memstream(&table, &size));

	output_finish(report_rows(results, 1, OUTPUT_TABLE), file);
	need(fclose(file) ? NULL : table);

	fputs("<table>\n", page);
	for (line = strtok_r(table, "\n", &lines); line; line = strtok_r(NULL, "\n", &lines)) {
		fputs("<tr>", page);
		for (cell = strtok_r(line, " ", &cells); cell; cell = strtok_r(NULL, " ", &cells))
			put_element(page, line == table ? "th" : "td", cell);
		fputs("</tr>\n", page);
	}
	fputs("</table>\n", page);
	free(table);
}

static int put_trace(FILE *page, const struct sim_results *results)
{
	char *survey = report_survey(results);
	int status;

	put_element(page, "h2", results->trace);
	put_element(page, "p", survey);
	free(survey);
	status = put_picture(page, results, 1);
	put_table(page, results);
	return status;
}

int html_save(const char *path, const struct sim_results *results, size_t count, u32 write_cost)
{
	size_t size, i;
	char *text;
	FILE *page = need(open_memstream(&text, &size));
	int status;

	fprintf(page,
		"%s<p>Counts and cache sizes are in blocks of 4 KiB. COST is read misses + %u &times;\n"
		"write-backs. WARM is the hit ratio with cold misses left out. The floor is a bound\n"
		"that no policy can beat. The best %s comes first within each size.</p>\n",
		head, write_cost, results->has_nand ? "flash time" : "cost");
	status = count > 1 ? put_picture(page, results, count) : 0;
	for (i = 0; i < count && !status; i++)
		status = put_trace(page, &results[i]);
	fputs("</body>\n</html>\n", page);
	need(fclose(page) ? NULL : text);

	if (!status)
		status = outfile_save(path, text, size);
	free(text);
	return status;
}
