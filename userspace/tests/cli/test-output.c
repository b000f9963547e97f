// SPDX-License-Identifier: GPL-2.0-only
/* The same rows as a table, CSV and JSON. */
#include <math.h>

#include "cli/output.h"
#include "tests/support/unit.h"

static void expect_rows(enum output_format format, const char *name, const char *expected)
{
	struct output *out = output_new(format);
	char *text;
	size_t size;
	FILE *file = open_memstream(&text, &size);

	output_column(out, "name", "NAME");
	output_column(out, "count", NULL);
	output_column(out, "bytes", "SIZE");
	output_column(out, NULL, "HITS");
	output_column(out, "gain", "GAIN");
	output_column(out, "cost", "COST");
	output_text(out, name);
	output_u64(out, U64_MAX);
	output_bytes(out, 1536 << 10);
	output_ratio(out, 0.125);
	output_real(out, -1.0 / 3, 2);
	output_real(out, NAN, 2);
	output_finish(out, file);
	fclose(file);
	if (!strstr(text, expected))
		fail_msg("%s does not hold %s", text, expected);
	free(text);
}

static void a_table_is_for_people(void **state __always_unused)
{
	expect_rows(OUTPUT_TABLE, "a",
		    "NAME  SIZE   HITS   GAIN  COST\na     1.5M  12.5%  -0.33     -\n");
	expect_rows(OUTPUT_TABLE, "\033[2J", "\\x1b[2J");
}

static void csv_is_exact(void **state __always_unused)
{
	expect_rows(OUTPUT_CSV, "a",
		    "name,count,bytes,gain,cost\na,18446744073709551615,1572864,-0.3333333333,\n");
}

static void names_stay_text_in_csv(void **state __always_unused)
{
	expect_rows(OUTPUT_CSV, "a,\"b\"\nc", "\n\"a,\"\"b\"\"\nc\",1844");
	expect_rows(OUTPUT_CSV, "=1+1", "\n\"'=1+1\",1844");
	expect_rows(OUTPUT_CSV, "@SUM(A1)", "\n\"'@SUM(A1)\",1844");
	expect_rows(OUTPUT_CSV, "cflru:window=25", "\ncflru:window=25,1844");
}

static void json_has_numbers_and_valid_text(void **state __always_unused)
{
	expect_rows(OUTPUT_JSON, "a", "\"count\": 18446744073709551615,");
	expect_rows(OUTPUT_JSON, "a", "\"gain\": -0.3333333333,\n    \"cost\": null");
	expect_rows(OUTPUT_JSON, "12", "\"name\": \"12\",");
	expect_rows(OUTPUT_JSON, "caf\xc3\xa9 \xe9 \xc0\x80 \xed\xa0\x80\"",
		    "\"caf\xc3\xa9 ? ?? ??\?\\\"\",");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_table_is_for_people),
		cmocka_unit_test(csv_is_exact),
		cmocka_unit_test(names_stay_text_in_csv),
		cmocka_unit_test(json_has_numbers_and_valid_text),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
