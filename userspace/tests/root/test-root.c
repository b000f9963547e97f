// SPDX-License-Identifier: GPL-2.0-only
/* The size of root's cache, its settings file, and the words for eMMC's wear. */
#include <unistd.h>

#include "cli/utf8.h"
#include "root/config.h"
#include "root/size.h"
#include "root/wear.h"
#include "tests/support/unit.h"

#define MIB(n) ((u64)(n) << 20)

static void sizes_suit_the_boards(void **state __always_unused)
{
	static const struct {
		u32 ram, log, size;
		bool cut;
	} boards[] = {
		{ 428, 64, 52, true },	 { 428, 32, 52, true },	    { 428, 16, 52, false },
		{ 906, 64, 112, false }, { 906, 128, 112, true },   { 3790, 64, 128, false },
		{ 3790, 0, 64, false },	 { 8000, 1024, 256, true }, { 20, 16, 4, false },
	};

	for (size_t i = 0; i < ARRAY_SIZE(boards); i++) {
		u64 size = root_default_size(MIB(boards[i].ram), MIB(boards[i].log));

		assert_int_equal(size, MIB(boards[i].size));
		assert_int_equal(root_gains_by_cut(size, MIB(boards[i].log)), boards[i].cut);
	}
	assert_int_equal(root_largest_size(MIB(428)), MIB(192));
	assert_int_equal(root_largest_size(MIB(20)), 0);
}

/* Reads @text, after saving and reading back what it has set if @twice. */
static int read_text(const char *text, bool twice, struct root_config *config)
{
	char path[] = "/tmp/cflru-root.XXXXXX";
	int status, fd = mkstemp(path);

	assert_int_equal(write(fd, text, strlen(text)), strlen(text));
	close(fd);
	status = root_config_read(path, config);
	if (twice) {
		assert_int_equal(root_config_save(path, config), 0);
		pairs_free(&config->settings);
		status = root_config_read(path, config);
	}
	unlink(path);
	return status;
}

/* The first release's file, which every later one must read. */
static void version_1_is_read(void **state __always_unused)
{
	static const char text[] = UTF8_BOM
		"# A comment\n"
		"uuid=0b1c2d3e-0000-4000-8000-00000000b00f\n"
		"size=1028K\r\n\n  cut_ext4_journal=on # so\nmode=delayed\n"
		"max_age=5m";
	struct root_config config;

	for (int twice = 0; twice < 2; twice++) {
		assert_int_equal(read_text(text, twice, &config), 0);
		assert_string_equal(config.uuid, "0b1c2d3e-0000-4000-8000-00000000b00f");
		assert_int_equal(config.size.blocks, 257);
		assert_true(config.cut_ext4_journal);
		assert_int_equal(root_max_loss(&config.settings), 300);
		pairs_free(&config.settings);
	}
}

static void bad_settings_are_refused(void **state __always_unused)
{
	static const char *const texts[] = {
		"",
		"uuid=a",
		"size=4M",
		"uuid=a\nsize=4Q",
		"uuid=a\nsize=4 M",
		"uuid=a\nsize=4M\nmode=unsafe",
		"uuid=a\nsize=4M\njournal=off",
		"uuid=a\nsize=4M\ncut_ext4_journal=yes",
		"uuid=a\nsize=4M\npolcy=lru",
		"uuid=0b1c2d3e-0000-4000-8000-00000000b00f-0000\nsize=4M",
	};
	struct root_config config;

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		assert_int_equal(read_text(texts[i], false, &config), EXIT_FAILURE);
		pairs_free(&config.settings);
	}
}

static void expect_words(char *actual, const char *expected)
{
	assert_string_equal(actual, expected);
	free(actual);
}

static void wear_is_put_in_words(void **state __always_unused)
{
	expect_words(wear_explain_life_time("0x01 0x01"), "0 to 10% of its rated life is used");
	expect_words(wear_explain_life_time("0x02 0x0a"), "90 to 100% of its rated life is used");
	expect_words(wear_explain_life_time("0x0b 0x00"), "its rated life is used up");
	expect_words(wear_explain_life_time("0x00 0x00"), "not reported");
	expect_words(wear_explain_pre_eol_info("0x01"), "it has enough spare blocks");
	expect_words(wear_explain_pre_eol_info("0x03"), "urgent, 90% of its spare blocks are used");
	expect_words(wear_explain_pre_eol_info("0x04"), "not reported");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sizes_suit_the_boards),
		cmocka_unit_test(version_1_is_read),
		cmocka_unit_test(bad_settings_are_refused),
		cmocka_unit_test(wear_is_put_in_words),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
