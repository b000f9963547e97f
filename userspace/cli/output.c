// SPDX-License-Identifier: GPL-2.0-only
#include <json.h>
#include <libsmartcols.h>
#include <math.h>

#include "error.h"
#include "lib/setting.h"
#include "output.h"
#include "utf8.h"

enum cell_kind {
	CELL_NONE,
	CELL_ABSENT,
	CELL_TEXT,
	CELL_NUMBER
};

struct cell {
	enum cell_kind kind;
	char *text;
};

struct output {
	enum output_format format;
	bool continued;
	bool *shown; /* for each column */
	size_t nr_columns;
	size_t next_column;
	size_t width; /* the columns that are shown */
	struct cell *cells; /* of the shown columns; the first row is the header */
	size_t nr_cells;
};

int output_parse_format(const char *text, enum output_format *format)
{
	static const char *const names[] = { "table", "csv", "json" };
	struct cflru_error error;
	int r = cflru_parse_choice("--output", text ?: "table", names, ARRAY_SIZE(names), &error);

	if (r < 0)
		return fail(EXIT_USAGE, "%s", error.text);
	*format = r;
	return 0;
}

struct output *output_new(enum output_format format)
{
	struct output *out = need(calloc(1, sizeof(*out)));

	out->format = format;
	return out;
}

static void append(struct output *out, enum cell_kind kind, char *text)
{
	if (!out->nr_cells || is_power_of_2(out->nr_cells))
		out->cells =
			need(reallocarray(out->cells, 2 * out->nr_cells + 1, sizeof(*out->cells)));
	out->cells[out->nr_cells].kind = kind;
	out->cells[out->nr_cells++].text = text;
}

void output_column(struct output *out, const char *key, const char *title)
{
	const char *name = out->format == OUTPUT_TABLE ? title : key;

	out->shown = need(reallocarray(out->shown, out->nr_columns + 1, sizeof(*out->shown)));
	out->shown[out->nr_columns++] = name;
	if (name) {
		append(out, CELL_TEXT, need(strdup(name)));
		out->width++;
	}
}

/* Takes over @text. */
static void add_cell(struct output *out, enum cell_kind kind, char *text)
{
	if (out->shown[out->next_column])
		append(out, kind, text);
	else
		free(text);
	out->next_column = (out->next_column + 1) % out->nr_columns;
}

void output_text(struct output *out, const char *text)
{
	char *copy = need(strdup(text)), *c;

	/* A file name may be any bytes, but JSON must be UTF-8. */
	if (out->format == OUTPUT_JSON)
		for (c = copy + utf8_span(copy); *c; c += utf8_span(c))
			*c = '?';
	add_cell(out, CELL_TEXT, copy);
}

void output_u64(struct output *out, u64 value)
{
	add_cell(out, CELL_NUMBER, format_string("%llu", value));
}

const char *format_bytes(u64 bytes, char text[BYTES_TEXT])
{
	int power = bytes ? ilog2(bytes) / 10 : 0;
	double tenths = round(ldexp((double)bytes, -10 * power) * 10);

	snprintf(text, BYTES_TEXT, "%.5g%c", tenths / 10, "BKMGTPE"[power]);
	return text;
}

void output_bytes(struct output *out, u64 bytes)
{
	char text[BYTES_TEXT];

	if (out->format == OUTPUT_TABLE)
		add_cell(out, CELL_NUMBER, need(strdup(format_bytes(bytes, text))));
	else
		output_u64(out, bytes);
}

void output_real(struct output *out, double value, int decimals)
{
	if (!isfinite(value))
		output_none(out);
	else if (out->format == OUTPUT_TABLE)
		add_cell(out, CELL_NUMBER, format_string("%.*f", decimals, value));
	else
		add_cell(out, CELL_NUMBER, format_string("%.10g", value));
}

void output_ratio(struct output *out, double ratio)
{
	if (out->format == OUTPUT_TABLE && isfinite(ratio))
		add_cell(out, CELL_NUMBER, format_string("%.1f%%", 100 * ratio));
	else
		output_real(out, ratio, 0);
}

static void add_empty_cell(struct output *out, enum cell_kind kind)
{
	add_cell(out, kind, need(strdup(out->format == OUTPUT_TABLE ? "-" : "")));
}

void output_none(struct output *out)
{
	add_empty_cell(out, CELL_NONE);
}

void output_absent(struct output *out)
{
	add_empty_cell(out, CELL_ABSENT);
}

void output_continue(struct output *out)
{
	out->continued = true;
}

static bool holds_text(const struct output *out, size_t column)
{
	size_t i;

	for (i = out->width + column; i < out->nr_cells; i += out->width)
		if (out->cells[i].kind == CELL_TEXT)
			return true;
	return false;
}

static void print_table(const struct output *out, FILE *file)
{
	struct libscols_table *table = need(scols_new_table());
	struct libscols_line *line = NULL;
	size_t i;

	scols_table_set_stream(table, file);
	/* On a narrow terminal, a long line is better than a hidden column. */
	scols_table_set_termforce(table, SCOLS_TERMFORCE_NEVER);
	scols_table_set_column_separator(table, "  ");
	for (i = 0; i < out->width; i++)
		need(scols_table_new_column(table, out->cells[i].text, 0,
					    holds_text(out, i) ? 0 : SCOLS_FL_RIGHT));
	for (; out->width && i < out->nr_cells; i++) {
		if (i % out->width == 0)
			line = need(scols_table_new_line(table, NULL));
		if (scols_line_set_data(line, i % out->width, out->cells[i].text))
			need(NULL);
	}
	scols_print_table(table);
	scols_unref_table(table);
}

static void print_csv_cell(const struct cell *cell, FILE *file)
{
	const char *c = cell->text;
	/* A spreadsheet would run it, unless an apostrophe comes first. */
	bool formula = cell->kind == CELL_TEXT && *c && strchr("=+-@\t\r", *c);

	if (!formula && !strpbrk(c, ",;\"\t\r\n")) {
		fputs(c, file);
		return;
	}
	fputs(formula ? "\"'" : "\"", file);
	for (; *c; c++) {
		if (*c == '"')
			fputc('"', file);
		fputc(*c, file);
	}
	fputc('"', file);
}

static void print_csv(const struct output *out, FILE *file)
{
	size_t i;

	for (i = out->continued ? out->width : 0; i < out->nr_cells; i++) {
		print_csv_cell(&out->cells[i], file);
		fputc((i + 1) % out->width ? ',' : '\n', file);
	}
}

static struct json_object *json_value(const struct cell *cell)
{
	if (cell->kind == CELL_NONE)
		return NULL;
	if (cell->kind == CELL_TEXT)
		return need(json_object_new_string(cell->text));
	/* This is printed as the text, so 64-bit counts keep every digit. */
	return need(json_object_new_double_s(strtod(cell->text, NULL), cell->text));
}

static void print_json(const struct output *out, FILE *file)
{
	const int style = JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED |
			  JSON_C_TO_STRING_NOSLASHESCAPE;
	struct json_object *rows = need(json_object_new_array()), *row = NULL;
	size_t i;

	for (i = out->width; i < out->nr_cells; i++) {
		if (i % out->width == 0) {
			row = need(json_object_new_object());
			if (json_object_array_add(rows, row))
				need(NULL);
		}
		if (out->cells[i].kind != CELL_ABSENT &&
		    json_object_object_add(row, out->cells[i % out->width].text,
					   json_value(&out->cells[i])))
			need(NULL);
	}
	fprintf(file, "%s\n", (char *)need((void *)json_object_to_json_string_ext(rows, style)));
	json_object_put(rows);
}

void output_finish(struct output *out, FILE *file)
{
	size_t i;

	if (out->format == OUTPUT_TABLE)
		print_table(out, file);
	else if (out->format == OUTPUT_CSV)
		print_csv(out, file);
	else
		print_json(out, file);

	for (i = 0; i < out->nr_cells; i++)
		free(out->cells[i].text);
	free(out->cells);
	free(out->shown);
	free(out);
}
