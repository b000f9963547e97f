// SPDX-License-Identifier: GPL-2.0-only
/* Sizes and times, as people type them. */
#include "cli/parse.h"
#include "tests/support/unit.h"

static struct cflru_error error;

static u64 blocks_of(const char *text, u64 whole)
{
	struct cache_size size;

	assert_int_equal(parse_cache_size("size", text, &size, &error), 0);
	return cache_size_blocks(&size, whole);
}

static void a_number_is_blocks_and_a_suffix_means_bytes(void **state __always_unused)
{
	assert_int_equal(blocks_of("4096", 0), 4096);
	assert_int_equal(blocks_of("4096B", 0), 1);
	assert_int_equal(blocks_of("7k", 0), 1);
	assert_int_equal(blocks_of("64M", 0), 16384);
	assert_int_equal(blocks_of("64MB", 0), 16384);
	assert_int_equal(blocks_of("1.5GiB", 0), 393216);
	assert_int_equal(blocks_of("3T", 0), 3ULL << 28);
}

static void a_share_is_rounded_down_exactly(void **state __always_unused)
{
	assert_int_equal(blocks_of("10%", 49999), 4999);
	assert_int_equal(blocks_of("0.1%", 3000), 3);
	assert_int_equal(blocks_of("29%", 100), 29);
	assert_int_equal(blocks_of("0.1%", 5), 1);
	assert_int_equal(blocks_of("100%", U64_MAX), U64_MAX);
}

static void a_bad_size_is_named(void **state __always_unused)
{
	static const char *const bad[] = {
		"",
		"0",
		"0%",
		"-1",
		"1.5",
		"3K",
		"M",
		".",
		"64X",
		"64MM",
		"1,5G",
		"1e3",
		"0x10",
		"100.1%",
		"101%",
		"10%%",
		"18446744073709551617",
		"16777217T",
	};
	struct cache_size size;
	char quoted[32];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(bad); i++) {
		assert_int_equal(parse_cache_size("size", bad[i], &size, &error), -EINVAL);
		snprintf(quoted, sizeof(quoted), "size '%s'", bad[i]);
		assert_non_null(strstr(error.text, quoted));
	}
}

static double seconds_of(const char *text)
{
	double seconds;

	return parse_seconds("time", text, &seconds, &error) ? -1 : seconds;
}

static void times_take_units(void **state __always_unused)
{
	assert_float_equal(seconds_of("0.5"), 0.5, 0.0001);
	assert_float_equal(seconds_of("250ms"), 0.25, 0.0001);
	assert_float_equal(seconds_of("1.5m"), 90, 0.0001);
	assert_float_equal(seconds_of("2d"), 172800, 0.0001);
	assert_true(seconds_of("nan") < 0 && seconds_of("5w") < 0 && seconds_of("") < 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_number_is_blocks_and_a_suffix_means_bytes),
		cmocka_unit_test(a_share_is_rounded_down_exactly),
		cmocka_unit_test(a_bad_size_is_named),
		cmocka_unit_test(times_take_units),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
