// SPDX-License-Identifier: GPL-2.0-only
/* The short cut through tables takes the plain lines, and reads none unlike the general parser. */
#include "lib/random.h"
#include "tests/support/unit.h"
#include "trace/detect.h"
#include "trace/devices.h"
#include "trace/rows.h"

#define ROUNDS 20000

struct table {
	const char *format;
	const char *columns;
	const char *lines[2];
};

static const struct table tables[] = {
	{ "spc", NULL, { "0,4572376,12288,w,0.148931", "12,8,512,R,86400.123456789" } },
	{ "spc", NULL, { "0;8;4096;r;1.5;x", "1;36028797016866815;1073741824;W;18446744072" } },
	{ "msr",
	  NULL,
	  { "128166481075232275,rsrch,1,Write,281358336,45056,94872",
	    "128166481075232718,database,0,Read,9999999999999999999,512,7" } },
	{ "alibaba", NULL, { "419\tW\t8792731648\t16384\t1577808144360767", "3\tR\t0\t1\t0" } },
	{ "disksim", NULL, { "0.221 5 162947904 16 1", "26214000 0 303574 7 0" } },
	{ "cloudphysics", NULL, { "1,5633898,2a,512,42932745", "1,5633899,28,69632,12345678" } },
	{ "tencent", NULL, { "1538323199,105352008,584,1,1283", "1538323200,8,8,0,12345678" } },
	{ "systor",
	  NULL,
	  { "1455592568.123456,0.000512345,W,2,4096,512", "1455592569,1234.678,R,0,0,8192" } },
	{ NULL,
	  "op=2,offset=3,size=17",
	  { "1,r,0,4,5,6,7,8,9,0,1,2,3,4,5,6,512", "2,w,8,4,5,6,7,8,9,0,1,2,3,4,5,6,1" } },
	{ NULL, "op=2,offset=3:kib,size=4:blocks,host=5", { "1|trim|4|4|SDA", "2|w|0|9|sdb" } },
};

struct reader {
	struct trace_parser parser;
	struct trace_devices devices;
	struct trace_rows *rows;
	char text[2 * TRACE_MAX_LINE];
};

static struct trace_lines text_of(struct reader *reader, const char *line)
{
	int length = snprintf(reader->text, sizeof(reader->text), "%s\n", line);

	return (struct trace_lines){ .next = reader->text, .end = reader->text + length };
}

static struct reader *new_reader(const struct table *table)
{
	const struct trace_options options = { .format = table->format, .columns = table->columns };
	struct reader *reader = calloc(1, sizeof(*reader));
	struct trace_lines lines = text_of(reader, table->lines[0]);
	struct trace_preamble preamble;

	assert_int_equal(trace_detect("test", &options, &lines, &reader->parser, &preamble), 0);
	reader->rows = trace_rows_new(&reader->parser);
	assert_non_null(reader->rows);
	return reader;
}

static void free_reader(struct reader *reader)
{
	trace_devices_free(&reader->devices);
	free(reader->rows);
	free(reader);
}

/* Returns whether the general parser makes one request of the line. */
static bool parse(struct reader *reader, const char *line, struct trace_request *request)
{
	struct trace_record record;

	text_of(reader, line);
	if (trace_parse_line(&reader->parser, reader->text, strlen(line), &record) <= 0 ||
	    !record.length == !record.flush)
		return false;
	*request = (struct trace_request){
		.time = record.time,
		.offset = record.offset,
		.length = record.length,
		.device = trace_devices_add(&reader->devices, reader->parser.device),
		.op = record.flush ? TRACE_FLUSH : record.op,
		.fua = record.fua,
	};
	return true;
}

/* Returns whether the short cut takes the line, and fails if it should not have. */
static bool is_taken(struct reader *reader, const char *line)
{
	struct trace_request general = {}, quick;
	bool valid = parse(reader, line, &general);
	struct trace_lines lines = text_of(reader, line);
	bool taken = trace_rows_take(reader->rows, &lines, &quick, 1);

	if (taken && (!valid || memcmp(&quick, &general, sizeof(quick)) != 0))
		fail_msg("the short cut misreads '%s'", line);
	assert_ptr_equal(lines.next, taken ? lines.end : reader->text);
	assert_int_equal(lines.number, taken);
	if (valid)
		trace_rows_learn(reader->rows, reader->text, &general);
	return taken;
}

static void plain_lines_are_taken_once_their_words_are_known(void **state __always_unused)
{
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		struct reader *reader = new_reader(&tables[i]);

		for (int n = 0; n < 4; n++)
			assert_int_equal(is_taken(reader, tables[i].lines[n % 2]), n >= 2);
		free_reader(reader);
	}
}

/* Inserts, replaces or removes one character. */
static void damage(char *line, u64 *seed)
{
	static const char characters[] = "00112358999..,,;| \t\"#-+exrwfd'\x01\xa0";
	char *at = line + cflru_random_below(seed, strlen(line) + 1);
	char *rest = at + (*at && cflru_random_below(seed, 2));
	bool insert = cflru_random_below(seed, 4);

	memmove(at + insert, rest, strlen(rest) + 1);
	if (insert)
		*at = characters[cflru_random_below(seed, strlen(characters))];
}

static void damaged_lines_are_read_alike_or_left(void **state __always_unused)
{
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		struct reader *reader = new_reader(&tables[i]);
		u32 taken = 0;
		u64 seed = i;

		for (u32 round = 0; round < ROUNDS; round++) {
			char line[128];

			snprintf(line, sizeof(line), "%s", tables[i].lines[round % 2]);
			for (u32 n = 0; n <= round % 3; n++)
				damage(line, &seed);
			taken += is_taken(reader, line);
		}
		assert_in_range(taken, ROUNDS / 50, ROUNDS / 2);
		free_reader(reader);
	}
}

static void devices_that_collide_are_told_apart(void **state __always_unused)
{
	struct reader *reader = new_reader(&tables[2]);
	char line[64];

	for (u32 i = 0; i < 2 * TRACE_MAX_DEVICES; i++) {
		u32 name = i / 2 * 7919;

		snprintf(line, sizeof(line), "1,%u,%u,%s,0,512,1", i & 2 ? name : 0,
			 i & 2 ? 0 : name, i & 1 ? "Read" : "Write");
		assert_false(is_taken(reader, line));
		assert_true(is_taken(reader, line));
	}
	free_reader(reader);
}

static void a_line_over_the_limit_is_left(void **state __always_unused)
{
	struct reader *reader = new_reader(&tables[1]);
	char line[TRACE_MAX_LINE + 2];

	assert_false(is_taken(reader, "0;8;4096;r;1;0"));
	snprintf(line, sizeof(line), "0;8;4096;r;1;%0*d", TRACE_MAX_LINE / 2, 0);
	assert_true(is_taken(reader, line));
	memset(line + TRACE_MAX_LINE / 2, '0', TRACE_MAX_LINE / 2 + 1);
	line[TRACE_MAX_LINE + 1] = '\0';
	assert_false(is_taken(reader, line));
	free_reader(reader);
}

static void a_quoted_separator_is_left(void **state __always_unused)
{
	const struct table table = { NULL, "op=4,offset=5,size=6", { "1,a,b,w,0,512" } };
	struct reader *reader = new_reader(&table);

	assert_false(is_taken(reader, table.lines[0]));
	assert_true(is_taken(reader, table.lines[0]));
	assert_false(is_taken(reader, "1,\"a,b\",w,0,512"));
	free_reader(reader);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(plain_lines_are_taken_once_their_words_are_known),
		cmocka_unit_test(damaged_lines_are_read_alike_or_left),
		cmocka_unit_test(devices_that_collide_are_told_apart),
		cmocka_unit_test(a_line_over_the_limit_is_left),
		cmocka_unit_test(a_quoted_separator_is_left),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
