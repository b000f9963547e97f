// SPDX-License-Identifier: GPL-2.0-only
/* The trace readers' numbers, blocks and buffers. Whole formats are in test-trace-*.sh. */
#include <sys/mman.h>
#include <unistd.h>

#include "lib/random.h"
#include "tests/support/unit.h"
#include "trace/field.h"
#include "trace/text.h"

struct sample {
	FILE *file;
	char path[32];
};

static struct sample new_sample(void)
{
	int fd = memfd_create("trace", 0);
	struct sample sample = { .file = fdopen(fd, "w") };

	assert_non_null(sample.file);
	snprintf(sample.path, sizeof(sample.path), "/proc/self/fd/%d", fd);
	return sample;
}

static void whole_numbers_are_exact_or_refused(void **state __always_unused)
{
	static const struct {
		const char *text;
		char separator;
		enum trace_number_fault fault;
		u64 value;
	} cases[] = {
		{ "18446744073709551615", ',', TRACE_NUMBER_OK, U64_MAX },
		{ "18446744073709551616", ',', TRACE_NUMBER_TOO_LARGE, 0 },
		{ "0xfF", ',', TRACE_NUMBER_OK, 255 },
		{ "0x10000000000000000", ',', TRACE_NUMBER_TOO_LARGE, 0 },
		{ "12.0", ',', TRACE_NUMBER_OK, 12 },
		{ "12,0", ';', TRACE_NUMBER_OK, 12 },
		{ "12.5", ',', TRACE_NUMBER_FRACTION, 0 },
		{ "4.096E+03", ',', TRACE_NUMBER_OK, 4096 },
		{ "4.09E+03", ',', TRACE_NUMBER_ROUNDED, 0 },
		{ "1e99999999999", ',', TRACE_NUMBER_INVALID, 0 },
		{ "1,234", ',', TRACE_NUMBER_OK, 1234 },
		{ "1,234,567", '\t', TRACE_NUMBER_OK, 1234567 },
		{ "1\u00a0234", ';', TRACE_NUMBER_OK, 1234 },
		{ "8,000", ';', TRACE_NUMBER_AMBIGUOUS, 0 },
		{ "8.000", ',', TRACE_NUMBER_AMBIGUOUS, 0 },
		{ "-1", ',', TRACE_NUMBER_NEGATIVE, 0 },
		{ "12x", ',', TRACE_NUMBER_INVALID, 0 },
		{ ".", ',', TRACE_NUMBER_INVALID, 0 },
		{ "", ',', TRACE_NUMBER_INVALID, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct trace_field field = { .text = cases[i].text,
					     .length = strlen(cases[i].text) };
		u64 value = 0;
		enum trace_number_fault fault = trace_parse_whole(&field, cases[i].separator,
								  &value);

		if (fault != cases[i].fault || (!fault && value != cases[i].value))
			fail_msg("'%s' gave fault %d and %llu", field.text, fault, value);
	}
}

static void requests_become_blocks(void **state __always_unused)
{
	struct trace_request request = { .offset = 4095, .length = 4098, .device = 3 };
	u64 first;

	assert_int_equal(trace_first_block(&request), 3ULL << 52);
	assert_int_equal(trace_nr_blocks(&request), 3);
	assert_int_equal(trace_whole_blocks(&request, &first), 1);
	assert_int_equal(first, (3ULL << 52) + 1);

	request = (struct trace_request){ .offset = 512, .length = 512 };
	assert_int_equal(trace_whole_blocks(&request, &first), 0);

	request = (struct trace_request){ .offset = U64_MAX, .length = 1 };
	assert_int_equal(trace_first_block(&request), (1ULL << 52) - 1);
	assert_int_equal(trace_nr_blocks(&request), 1);
}

/* Of any length from 1 to 64 bits, so that the short cut and the long way take turns. */
static u64 random_page(u64 *seed)
{
	u32 shift = cflru_random_below(seed, 64);

	return cflru_random(seed) >> shift;
}

static void expect_random_pages(struct sample *sample, u32 pages, size_t room)
{
	const struct trace_options options = { .quiet = true };
	struct trace_request requests[TRACE_BATCH];
	struct trace *trace;
	ssize_t count;
	u64 seed = 0;
	u32 seen = 0;

	assert_int_equal(fflush(sample->file), 0);
	trace = trace_open(sample->path, &options);
	assert_non_null(trace);
	while ((count = trace_read(trace, requests, room)) > 0) {
		assert_in_range(count, 1, room);
		for (ssize_t i = 0; i < count; i++, seen++) {
			assert_int_equal(trace_first_block(&requests[i]), random_page(&seed));
			assert_int_equal(requests[i].op, seen % 3 ? TRACE_READ : TRACE_WRITE);
		}
	}
	assert_int_equal(count, 0);
	assert_int_equal(seen, pages);
	trace_close(trace);
	fclose(sample->file);
}

static void pages_of_every_length_cross_chunks(void **state __always_unused)
{
	static const char *const ends[] = { "\n", "\r\n", "\r" };
	const u32 pages = TRACE_TEXT_CHUNK / 4;

	for (size_t end = 0; end < ARRAY_SIZE(ends); end++) {
		struct sample sample = new_sample();
		u64 seed = 0;

		for (u32 i = 0; i < pages; i++)
			fprintf(sample.file, "%d,%llu%s", !(i % 3), random_page(&seed), ends[end]);
		expect_random_pages(&sample, pages, end ? TRACE_BATCH : 2);
	}
}

static u64 count_lines(struct sample *sample)
{
	struct trace_text *text = calloc(1, sizeof(*text));
	size_t length;
	u64 lines;

	assert_int_equal(fflush(sample->file), 0);
	assert_int_equal(trace_text_begin(text, trace_text_peek(text, sample->path)), 0);
	while (text->lines.next != text->lines.end) {
		if (!trace_next_line(&text->lines, &length) || text->lines.next == text->lines.end)
			assert_int_equal(trace_text_refill(text), 0);
	}
	lines = text->lines.number;
	trace_text_close(text);
	free(text);
	fclose(sample->file);
	return lines;
}

/* As the first line grows, each place in the others comes to lie at the end of a chunk. */
static void expect_any_split(const char *mark, const char *filler, size_t unit, const char *line,
			     size_t length)
{
	const u32 lines = TRACE_TEXT_CHUNK / length + 10;

	for (size_t shift = 0; shift < length; shift += unit) {
		struct sample sample = new_sample();

		fputs(mark, sample.file);
		for (size_t i = 0; i < shift; i += unit)
			fwrite(filler, unit, 1, sample.file);
		for (u32 i = 0; i < lines; i++)
			fwrite(line, length, 1, sample.file);
		assert_int_equal(count_lines(&sample), lines);
	}
}

static void line_ends_and_characters_cross_chunks(void **state __always_unused)
{
	expect_any_split("", " ", 1, "7\r\n", 3);
	/* UTF-16, with a character that takes two units. */
	expect_any_split("\xff\xfe", " ", 2, "\x3d\xd8\x00\xde\r\0\n", 8);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(whole_numbers_are_exact_or_refused),
		cmocka_unit_test(requests_become_blocks),
		cmocka_unit_test(pages_of_every_length_cross_chunks),
		cmocka_unit_test(line_ends_and_characters_cross_chunks),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
