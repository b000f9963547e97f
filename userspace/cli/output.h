/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Rows of results, printed as a table for people, or as CSV or JSON (an array
 * of objects) for programs. Cells are added from left to right, row after row.
 */
#ifndef CFLRU_CLI_OUTPUT_H
#define CFLRU_CLI_OUTPUT_H

#include "lib/portable.h"

enum output_format {
	OUTPUT_TABLE,
	OUTPUT_CSV,
	OUTPUT_JSON
};

/* Reads the value of --output; NULL means a table. Returns an exit code. */
int output_parse_format(const char *text, enum output_format *format);

struct output *output_new(enum output_format format);

/*
 * Columns come before any cell. @key names the column in CSV and JSON, and
 * @title in a table; where one is NULL, those formats leave the column out.
 */
void output_column(struct output *out, const char *key, const char *title);

void output_text(struct output *out, const char *text);
void output_u64(struct output *out, u64 value);

/* 1.5M in a table. */
void output_bytes(struct output *out, u64 bytes);

/* Only a table rounds to @decimals. A value that is not finite is as output_none(). */
void output_real(struct output *out, double value, int decimals);

/* 0.125 is 12.5% in a table, and stays 0.125 elsewhere. */
void output_ratio(struct output *out, double ratio);

/* "-" in a table, empty in CSV and null in JSON. */
void output_none(struct output *out);

/* The same, but JSON leaves the key out: for a column that does not apply to the row. */
void output_absent(struct output *out);

/* Leaves out the header of CSV, for rows that continue earlier ones. */
void output_continue(struct output *out);

/* Prints the rows and frees @out. */
void output_finish(struct output *out, FILE *file);

/* As in a table. Returns @text. */
#define BYTES_TEXT 16
const char *format_bytes(u64 bytes, char text[BYTES_TEXT]);

#endif
