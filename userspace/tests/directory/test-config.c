// SPDX-License-Identifier: GPL-2.0-only
/* The keys that table lines, messages and the simulator share. */
#include "tests/support/rig.h"
#include "tests/support/unit.h"

static void assert_formats_as(struct cflru_config config, const char *settings)
{
	char text[CFLRU_CONFIG_TEXT], *rest;
	long words;

	cflru_config_format(&config, text);
	words = strtol(text, &rest, 10);
	assert_string_equal(rest + strlen(" policy "), settings);
	for (rest++; strsep(&rest, " "); words--)
		;
	assert_int_equal(words, 0);
}

static void defaults(void **state __always_unused)
{
	static const char expected[] = {
		"cflru window 50 write_cost 8 cluster 0 sequential_cutoff 0 threshold 3 history auto mode writeback max_age 60 latency off flush_on_close off k 2 lambda auto"
	};
	struct cflru_config config;

	cflru_config_init(&config);
	assert_formats_as(config, expected);
}

static void the_extremes_make_the_round_trip(void **state __always_unused)
{
	static const char *const keys[] = {
		"window 0 write_cost 0 cluster 0 sequential_cutoff 0 threshold 1 history 1 mode unsafe max_age 0 latency on flush_on_close on k 1 lambda 0",
		"window 100 write_cost 1000 cluster 4096 sequential_cutoff 4294967294 threshold 1000 history 1073741824 mode writethrough max_age 4294967295 latency off flush_on_close off k 8 lambda 1000000",
		"window auto write_cost 2 cluster auto sequential_cutoff 3 threshold 4 history auto mode writeback max_age 5 latency off flush_on_close off k 6 lambda auto",
	};
	const struct cflru_policy_type *const *type;
	char settings[CFLRU_CONFIG_TEXT];
	size_t i;

	for (type = cflru_policies; *type; type++) {
		for (i = 0; i < ARRAY_SIZE(keys); i++) {
			snprintf(settings, sizeof(settings), "%s %s", (*type)->name, keys[i]);
			assert_ptr_equal(rig_params(settings, 1).policy, *type);
			assert_formats_as(rig_config(settings), settings);
		}
	}
}

static void assert_refused(const char *key, const char *value, int code, const char *named)
{
	struct cflru_config config, before;
	struct cflru_error error;

	cflru_config_init(&config);
	memcpy(&before, &config, sizeof(config));
	assert_int_equal(cflru_config_set(&config, key, value, &error), code);
	assert_memory_equal(&config, &before, sizeof(config));
	assert_non_null(strstr(error.text, key));
	assert_non_null(strstr(error.text, named));
}

static void sizes_and_times_take_units(void **state __always_unused)
{
	assert_int_equal(rig_config("lru cluster 4M").params.cluster, 1024);
	assert_int_equal(rig_config("lru cluster 4").params.cluster, 4);
	assert_int_equal(rig_config("lru sequential_cutoff 1.5MiB").sequential_cutoff, 384);
	assert_int_equal(rig_config("lru history 1g").params.history, 262144);
	assert_int_equal(rig_config("lru max_age 5m").max_age, 300);
	assert_int_equal(rig_config("lru max_age 1.5h").max_age, 5400);
	assert_int_equal(rig_config("lru max_age 2000ms").max_age, 2);

	assert_refused("max_age", "500ms", -EINVAL, "whole seconds");
	assert_refused("max_age", "5M", -EINVAL, "such as 5m");
	assert_refused("cluster", "5K", -EINVAL, "blocks of 4K");
	assert_refused("cluster", "17M", -EINVAL, "4096 blocks");
	assert_refused("cluster", "5s", -EINVAL, "such as 4M");
	assert_refused("window", "5K", -EINVAL, "0 to 100, or auto");
}

static void a_bad_value_is_named_and_changes_nothing(void **state __always_unused)
{
	static const char *const limits[][2] = {
		{ "policy", "LRU" },
		{ "window", "101" },
		{ "write_cost", "1001" },
		{ "write_cost", "auto" },
		{ "cluster", "4097" },
		{ "sequential_cutoff", "auto" },
		{ "threshold", "0" },
		{ "threshold", "1001" },
		{ "history", "0" },
		{ "history", "1073741825" },
		{ "k", "0" },
		{ "k", "9" },
		{ "lambda", "1000001" },
	};
	static const char *const never[] = { "",	   "-1",	 " 1",
					     "1x",	   "0x1",	 "1.5",
					     "4294967295", "4294967297", "18446744073709551617" };
	size_t i, n;

	for (i = 0; i < ARRAY_SIZE(limits); i++) {
		assert_refused(limits[i][0], limits[i][1], -EINVAL, limits[i][1]);
		for (n = 0; n < ARRAY_SIZE(never); n++)
			assert_refused(limits[i][0], never[n], -EINVAL, never[n]);
	}
	assert_refused("windows", "5", -ENOENT, "Unknown key");
}

static void an_unknown_policy_lists_the_known_ones(void **state __always_unused)
{
	const struct cflru_policy_type *const *type;
	char name[300] = "";

	memset(name, 'x', sizeof(name) - 1);
	for (type = cflru_policies; *type; type++)
		assert_refused("policy", name, -EINVAL, (*type)->name);
}

static void cluster_auto_follows_the_device(void **state __always_unused)
{
	struct cflru_params params = rig_params("lru cluster auto", 1);

	assert_int_equal(cflru_params_cluster(&params), CFLRU_FALLBACK_CLUSTER);
	params.erase_size = 192;
	assert_int_equal(cflru_params_cluster(&params), 192);
	params.erase_size = U32_MAX;
	assert_int_equal(cflru_params_cluster(&params), CFLRU_MAX_CLUSTER);
	params.cluster = 0;
	assert_int_equal(cflru_params_cluster(&params), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(defaults),
		cmocka_unit_test(the_extremes_make_the_round_trip),
		cmocka_unit_test(sizes_and_times_take_units),
		cmocka_unit_test(a_bad_value_is_named_and_changes_nothing),
		cmocka_unit_test(an_unknown_policy_lists_the_known_ones),
		cmocka_unit_test(cluster_auto_follows_the_device),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
