// SPDX-License-Identifier: GPL-2.0-only
/* Worked examples of what the flash model charges: merges, time and energy. */
#include "nand-support.h"

/* Four logical blocks of four pages, and two logs. */
#define SMALL_SD "profile sd pages_per_block 4 log_blocks 2 start full"

struct example {
	int pages[8]; /* ends with -1 */
	u64 switches, partials, fulls, copies, erases;
};

static void bast_merges(void **state __always_unused)
{
	static const struct example examples[] = {
		/* All in order: the old data block is erased, and that is all. */
		{ { 0, 1, 2, 3, -1 }, 1, 0, 0, 0, 1 },
		/* The same pages out of order: all are copied, and the log is erased too. */
		{ { 0, 2, 1, 3, -1 }, 0, 0, 1, 4, 2 },
		{ { 0, 0, 0, 0, -1 }, 0, 0, 1, 4, 2 },
		/* Two logs are open, and nothing is merged until a third is needed. */
		{ { 0, 4, 1, 5, -1 }, 0, 0, 0, 0, 0 },
		{ { 0, 4, 8, -1 }, 0, 1, 0, 3, 1 },
		{ { 0, 1, 2, 4, 8, -1 }, 0, 1, 0, 1, 1 },
		{ { 1, 4, 8, -1 }, 0, 0, 1, 4, 2 },
		{ { 0, 2, 4, 8, -1 }, 0, 0, 1, 4, 2 },
		/* The least recently written log goes, which is not the first to be opened. */
		{ { 1, 4, 2, 8, -1 }, 0, 1, 0, 3, 1 },
	};

	for (const struct example *e = examples; e < examples + ARRAY_SIZE(examples); e++) {
		struct cflru_nand *nand = nand_make(16, SMALL_SD);
		const struct cflru_nand_counters *counters = cflru_nand_counters(nand);

		for (const int *page = e->pages; *page >= 0; page++)
			nand_write_range(nand, *page, 1);
		assert_int_equal(counters->switch_merges, e->switches);
		assert_int_equal(counters->partial_merges, e->partials);
		assert_int_equal(counters->full_merges, e->fulls);
		assert_int_equal(counters->gc_copies, e->copies);
		assert_int_equal(counters->block_erases, e->erases);
		assert_int_equal(counters->page_reads, e->copies);
		assert_int_equal(counters->page_programs, counters->host_writes + e->copies);
		cflru_nand_destroy(nand);
	}
}

static void bast_does_not_copy_trimmed_pages(void **state __always_unused)
{
	struct cflru_nand *nand = nand_make(16, SMALL_SD);

	assert_int_equal(cflru_nand_trim(nand, 1, 2), 0);
	for (int i = 0; i < 4; i++)
		nand_write_range(nand, 0, 1);
	assert_int_equal(cflru_nand_counters(nand)->gc_copies, 2);
	cflru_nand_destroy(nand);
}

/* Blocks 0-3 | 4-7 | 8-11 and a spare one, which takes 0, 4, 5 and 6. Then comes 8. */
static void victims(void **state __always_unused)
{
	static const char *const gcs[] = { "greedy", "fifo" };
	static const u64 copies[] = { 1, 3 };

	for (size_t i = 0; i < ARRAY_SIZE(gcs); i++) {
		struct cflru_nand *nand = nand_make(12, "pages_per_block 4 start full gc %s",
						    gcs[i]);

		nand_write_range(nand, 0, 1);
		nand_write_range(nand, 4, 3);
		assert_int_equal(cflru_nand_counters(nand)->block_erases, 0);
		nand_write_range(nand, 8, 1);
		assert_int_equal(cflru_nand_counters(nand)->block_erases, 1);
		assert_int_equal(cflru_nand_counters(nand)->gc_copies, copies[i]);
		cflru_nand_destroy(nand);
	}
}

static void profiles_charge_their_time_and_energy(void **state __always_unused)
{
	static const struct {
		const char *name;
		u64 pages, read, program, erase;
	} profiles[] = {
		{ "emmc", 256, 75000, 750000, 3800000 },
		{ "ssd", 256, 40000, 200000, 2000000 },
		{ "sd", 256, 75000, 750000, 3800000 },
		{ "classic", 64, 284200, 1833000, 64 * 499200UL },
	};

	for (size_t i = 0; i < ARRAY_SIZE(profiles); i++) {
		struct cflru_nand *nand = nand_make(8192, "profile %s start aged",
						    profiles[i].name);
		const struct cflru_nand_counters *c = cflru_nand_counters(nand);

		nand_write_uniform(nand, 8192, 500);
		assert_int_equal(cflru_nand_read(nand, 0), 0);
		assert_true(c->block_erases > 0);
		assert_int_equal(c->page_reads, c->gc_copies + 1);
		assert_int_equal(c->busy_ns, c->page_reads * profiles[i].read +
						     c->page_programs * profiles[i].program +
						     c->block_erases * profiles[i].erase);
		assert_int_equal(c->energy_nj, c->page_reads * 9400 + c->page_programs * 59600 +
						       c->block_erases * profiles[i].pages * 16500);
		cflru_nand_destroy(nand);
	}
}

static u64 timed_write(struct cflru_nand *nand, u64 now, u64 first, u64 count)
{
	cflru_nand_begin(nand, now);
	nand_write_range(nand, first, count);
	return cflru_nand_end(nand);
}

static void dies_work_in_parallel(void **state __always_unused)
{
	struct cflru_nand *nand = nand_make(65536, "dies 4 program_ns 100");

	assert_int_equal(timed_write(nand, 1000, 0, 4), 1100);
	assert_int_equal(timed_write(nand, 1000, 4, 1), 1200);
	assert_int_equal(timed_write(nand, 1050, 8, 1), 1300);
	assert_int_equal(timed_write(nand, 1050, 5, 1), 1200);
	assert_int_equal(timed_write(nand, 5000, 0, 9), 5300);
	assert_int_equal(cflru_nand_counters(nand)->busy_ns, 1600);
	cflru_nand_destroy(nand);

	nand = nand_make(65536, "timing off program_ns 100");
	assert_int_equal(timed_write(nand, 1000, 0, 4), 1000);
	assert_int_equal(cflru_nand_counters(nand)->busy_ns, 400);
	cflru_nand_destroy(nand);
}

static void expect_pages(struct cflru_nand *nand, u64 reads, u64 programs)
{
	cflru_nand_flush(nand);
	assert_int_equal(cflru_nand_counters(nand)->page_reads, reads);
	assert_int_equal(cflru_nand_counters(nand)->page_programs, programs);
	cflru_nand_reset_counters(nand);
}

struct pace {
	u64 longest;
	u64 waited;
	u64 busy;
	u64 backlog;
};

/* Random writes to one aged die, each @pause after the end of the last. */
static struct pace write_at_a_pace(const char *words, u64 pause)
{
	struct cflru_nand *nand = nand_make(16384, "profile ssd dies 1 start aged %s", words);
	struct pace pace = {};
	u64 now = 0, random = 1;

	for (int i = 0; i < 20000; i++) {
		u64 took = timed_write(nand, now, cflru_random_below(&random, 16384), 1) - now;

		pace.longest = max(pace.longest, took);
		pace.waited += took;
		now += took + pause;
	}
	pace.busy = cflru_nand_counters(nand)->busy_ns;
	pace.backlog = cflru_nand_backlog(nand, now);
	cflru_nand_destroy(nand);
	return pace;
}

static void an_ssd_collects_in_the_background(void **state __always_unused)
{
	struct pace in_the_write = write_at_a_pace("background_gc off", 0);
	struct pace pressed = write_at_a_pace("", 0), idle = write_at_a_pace("", 100000000);

	assert_int_equal(in_the_write.waited, in_the_write.busy);
	assert_true(in_the_write.longest > 30000000);

	/* No work is lost: with no pause, all but the last few collections is waited for. */
	assert_int_equal(pressed.busy, in_the_write.busy);
	assert_in_range(pressed.waited, pressed.busy / 100 * 98, pressed.busy);
	assert_int_equal(pressed.waited + pressed.backlog, pressed.busy);
	assert_int_equal(idle.backlog, 0);
	assert_in_range(pressed.longest, 200000, 1000000);
	assert_in_range(idle.waited, 20000 * 200000ULL, 20000 * 205000ULL);
}

static void less_than_a_page_is_read_first(void **state __always_unused)
{
	struct cflru_nand *nand = nand_make(65536, "page_size 16384");

	nand_write_range(nand, 1, 1);
	expect_pages(nand, 0, 4);
	nand_write_range(nand, 1, 2);
	expect_pages(nand, 4, 4);
	nand_write_range(nand, 3, 1);
	expect_pages(nand, 4, 4);
	nand_write_range(nand, 0, 4);
	expect_pages(nand, 0, 4);
	nand_write_range(nand, 1, 1);
	nand_write_range(nand, 1, 1);
	expect_pages(nand, 8, 8);
	for (u64 block = 0; block < 8; block++)
		assert_int_equal(cflru_nand_read(nand, block), 0);
	expect_pages(nand, 4, 0);
	cflru_nand_destroy(nand);

	nand = nand_make(65536, "start full");
	assert_int_equal(cflru_nand_write_part(nand, 7), 0);
	expect_pages(nand, 1, 1);
	cflru_nand_destroy(nand);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(bast_merges),
		cmocka_unit_test(bast_does_not_copy_trimmed_pages),
		cmocka_unit_test(victims),
		cmocka_unit_test(profiles_charge_their_time_and_energy),
		cmocka_unit_test(dies_work_in_parallel),
		cmocka_unit_test(an_ssd_collects_in_the_background),
		cmocka_unit_test(less_than_a_page_is_read_first),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
