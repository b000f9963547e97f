// SPDX-License-Identifier: GPL-2.0-only
/* The flash model's keys and sizes. */
#include "nand-support.h"

static struct cflru_nand_config parse(const char *words)
{
	struct cflru_nand_config config;

	cflru_nand_config_init(&config);
	nand_set(&config, words);
	return config;
}

static void keys_override_the_profile_in_any_order(void **state __always_unused)
{
	struct cflru_nand_config before = parse("spare 9 profile ssd");
	struct cflru_nand_config after = parse("profile sd profile ssd spare 9");
	char text[CFLRU_NAND_CONFIG_TEXT];

	assert_memory_equal(&before, &after, sizeof(before));
	assert_int_equal(before.spare, 9);
	assert_int_equal(before.dies, 64);
	cflru_nand_config_format(&before, text);
	assert_string_equal(text, "4 profile ssd spare 9");
}

static void the_longest_line_fits(void **state __always_unused)
{
	static const char *const longest[] = {
		"profile classic ftl page gc cost-benefit page_size 16384 pages_per_block 4096",
		"spare 400 dies 256 log_blocks 1024 start empty seed 4294967295 timing off",
		"read_ns 100000000 program_ns 100000000 erase_ns 1000000000 read_nj 1000000",
		"program_nj 1000000 erase_nj 1000000 wear_gap 4294967295 endurance 4294967295",
		"read_error_ppm 1000000 program_error_ppm 1000000 background_gc off",
	};
	struct cflru_nand_config config = parse("");
	char text[CFLRU_NAND_CONFIG_TEXT];

	for (size_t i = 0; i < ARRAY_SIZE(longest); i++)
		nand_set(&config, longest[i]);
	cflru_nand_config_format(&config, text);
	for (size_t i = 0; i < ARRAY_SIZE(longest); i++)
		assert_non_null(strstr(text, longest[i]));
}

static void bad_words_are_named_and_change_nothing(void **state __always_unused)
{
	static const char *const pairs[][2] = {
		{ "profile", "nvme" },
		{ "page_size", "12288" },
		{ "pages_per_block", "0" },
		{ "dies", "0" },
		{ "spare", "-1" },
		{ "timing", "1" },
		{ "log_blocks", "0" },
		{ "read_ns", "4294967296" },
		{ "seed", "18446744073709551616" },
	};
	struct cflru_nand_config config = parse(""), before = config;
	struct cflru_error error;

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		assert_int_equal(cflru_nand_config_set(&config, pairs[i][0], pairs[i][1], &error),
				 -EINVAL);
		assert_non_null(strstr(error.text, pairs[i][0]));
		assert_non_null(strstr(error.text, pairs[i][1]));
	}
	assert_int_equal(cflru_nand_config_set(&config, "colour", "red", &error), -ENOENT);
	assert_string_equal(error.text, "Unknown key 'colour'");
	assert_memory_equal(&config, &before, sizeof(config));
}

static void only_fixed_keys_conflict(void **state __always_unused)
{
	struct cflru_nand_config plain = parse(""), other = parse("spare 7 timing off endurance 5");

	assert_null(cflru_nand_config_conflict(&plain, &other));
	other = parse("seed 1");
	assert_string_equal(cflru_nand_config_conflict(&plain, &other), "seed");
}

static void impossible_sizes_are_refused(void **state __always_unused)
{
	static const u64 sizes[] = { 0, U32_MAX - 1000, BIT_ULL(32), BIT_ULL(61), U64_MAX };
	struct cflru_nand_config config = parse("");
	struct cflru_error error;
	struct cflru_nand *nand;

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		assert_int_equal(cflru_nand_create(&config, sizes[i], NULL, &nand, &error),
				 -EINVAL);
		assert_non_null(strstr(error.text, "Invalid length"));
	}
}

static void a_small_device_has_fewer_dies(void **state __always_unused)
{
	static const u32 cases[][2] = { { 1, 1 }, { 65536, 16 }, { 262144, 64 }, { 1048576, 64 } };
	struct cflru_nand_health health;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct cflru_nand *nand = nand_make(cases[i][0], "profile ssd");

		cflru_nand_health(nand, &health);
		assert_int_equal(health.dies, cases[i][1]);
		cflru_nand_destroy(nand);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(keys_override_the_profile_in_any_order),
		cmocka_unit_test(the_longest_line_fits),
		cmocka_unit_test(bad_words_are_named_and_change_nothing),
		cmocka_unit_test(only_fixed_keys_conflict),
		cmocka_unit_test(impossible_sizes_are_refused),
		cmocka_unit_test(a_small_device_has_fewer_dies),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
