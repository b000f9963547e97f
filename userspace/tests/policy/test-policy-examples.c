// SPDX-License-Identifier: GPL-2.0-only
/* Short runs that can be followed on paper. */
#include "tests/support/rig.h"
#include "tests/support/unit.h"

/* A block is one character, and a write has a ! after it. A declined block counts as gone. */
struct example {
	const char *settings;
	u32 capacity;
	const char *references;
	const char *gone;
	u32 hits;
	u32 dirty_evictions;
};

static struct example examples[] = {
	{ "cflru", 4, "31!425!21!98!6", "3425", 2, 1 },
	{ "dch-cflru", 4, "31!425!21!98!6", "3452", 2, 1 },
	{ "lru", 4, "abcdcadbebacdbeacbda", "cdeacde", 9, 0 },
	{ "fifo", 2, "abacab", "abc", 1, 0 },
	{ "lfu", 3, "aabcbdec", "cde", 2, 0 },
	{ "2q", 4, "abcdeafghia", "abcdef", 1, 0 },
	{ "arc", 2, "aabcbad", "bacb", 1, 0 },
	{ "larc", 2, "aaabcbb", "abcb", 1, 0 },
	{ "nhit threshold 2", 2, "aaabbccb", "abcbc", 1, 0 },
	{ "lru-wsr", 2, "a!bcde", "bac", 0, 1 },
	{ "ccf-lru", 3, "a!bbcde", "cd", 1, 0 },
	{ "ad-lru", 3, "aab!cde!f", "cdb", 1, 1 },
	/* 1 and a lie in different neighbourhoods: the run a b c goes before the older 1. */
	{ "cfdc window 100", 4, "1!a!b!c!2!3!4!", "abc", 0, 3 },
	{ "mru", 3, "abcdabcd", "cb", 3, 0 },
	{ "clock", 3, "abcadef", "bca", 1, 0 },
	/* After the first period, b is the oldest clean block, and the dirty a outlasts c. */
	{ "nru", 3, "a!bcdef", "bca", 0, 1 },
	{ "lru-k", 2, "aabcbd", "bca", 1, 0 },
	{ "lrfu", 3, "aaaabcde", "bc", 3, 0 },
	/* c comes back while a is not referenced, and takes its place among the LIR blocks. */
	{ "lirs", 3, "abcdce", "cda", 0, 0 },
	{ "lirs-wsr", 3, "a!bc!de", "bd", 0, 0 },
	{ "car", 2, "aabcd", "bc", 1, 0 },
	{ "s3-fifo", 3, "aaabbcde", "bc", 3, 0 },
};

static void gives_the_victims(void **state)
{
	const struct example *example = *state;
	struct rig *rig = rig_open(rig_params(example->settings, example->capacity), 1);
	const struct cflru_dir_counters *counters = &rig->dir.counters;
	char gone[32] = "";
	size_t count = 0;
	const char *at;

	for (at = example->references; *at; at += at[1] == '!' ? 2 : 1) {
		u32 block = at[1] == '!' ? rig_write(rig, *at) : rig_read(rig, *at);

		if (block != CFLRU_NONE)
			gone[count++] = (char)block;
	}
	assert_string_equal(gone, example->gone);
	assert_int_equal(counters->read_hits + counters->write_hits, example->hits);
	assert_int_equal(counters->dirty_evictions, example->dirty_evictions);
	rig_close(rig);
}

int main(void)
{
	struct CMUnitTest tests[ARRAY_SIZE(examples)];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(examples); i++)
		tests[i] = (struct CMUnitTest){ .name = examples[i].settings,
						.test_func = gives_the_victims,
						.initial_state = &examples[i] };
	return cmocka_run_group_tests(tests, NULL, NULL);
}
