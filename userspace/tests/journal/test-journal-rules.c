// SPDX-License-Identifier: GPL-2.0-only
/* What goes into the journal and what goes home, failed commits, and a device that has changed. */
#include "tests/support/unit.h"

#include "autopsy.h"
#include "journal/room.h"
#include "load.h"
#include "superblocks.h"

/* Halves of 124 blocks. */
static const struct cflru_journal_header header = {
	.start = HOME_BLOCKS,
	.blocks = 256,
	.window_log = 20,
};

/* In the small one, carrying is cut short by the room that is kept for the worst case. */
static const struct cflru_journal_header larger = {
	.start = HOME_BLOCKS,
	.blocks = 768,
	.window_log = 20,
};

static struct volatile_disk disk;
static struct model model;
static struct load load;

static int set_up(void **state)
{
	const struct cflru_journal_header *chosen = *state ?: &header;
	struct cflru_config config;
	struct cflru_error error;
	struct image image;

	pages_free(0);
	image_clear(&image);
	image_format(&image, chosen);
	disk_init(&disk, &image, 0);
	load = (struct load){};

	cflru_config_init(&config);
	config.params.policy = &cflru_policy_lru;
	config.params.capacity = HOME_BLOCKS;
	if (model_init(&model, &config, 8, &disk.device, chosen))
		return -ENOMEM;
	return model_start(&model, 1, &error);
}

static int tear_down(void **state __always_unused)
{
	model_exit(&model);
	return 0;
}

static void fill_block(u8 *data, u32 block, enum content content)
{
	size_t i;

	load.stamp++;
	for (i = 0; i < CFLRU_SECTORS_PER_BLOCK; i++)
		load_fill(&load, content, block * CFLRU_SECTORS_PER_BLOCK + i,
			  data + i * CFLRU_SECTOR_SIZE);
}

static void write_every(u32 stride, u32 block, u32 count, enum content content)
{
	u8 data[CFLRU_BLOCK_SIZE];

	for (; count; count--, block += stride) {
		struct model_request request = {
			.op = MODEL_WRITE,
			.sector = (u64)block * CFLRU_SECTORS_PER_BLOCK,
			.count = CFLRU_SECTORS_PER_BLOCK,
			.data = data,
		};

		fill_block(data, block, content);
		assert_int_equal(model_serve(&model, &request), 0);
	}
}

static void write_run(u32 block, u32 count, enum content content)
{
	write_every(1, block, count, content);
}

static int flush(void)
{
	return model_serve(&model, &(struct model_request){ .op = MODEL_FLUSH });
}

/* Flushes, and returns how many blocks that has sent home. */
static u64 flushed_home(void)
{
	u64 before = model.home_writes;

	assert_int_equal(flush(), 0);
	return model.home_writes - before;
}

static void only_random_data_looks_like_noise(void **state __always_unused)
{
	u8 data[CFLRU_BLOCK_SIZE];
	u32 block, noise = 0;

	for (block = 0; block < 1000; block++) {
		fill_block(data, block, NOISE);
		noise += cflru_is_noise(data);
		fill_block(data, block, block % 2 ? NEW_TEXT : ZEROES);
		assert_false(cflru_is_noise(data));
	}
	assert_in_range(noise, 995, 1000);
}

static void a_run_is_bulk_beyond_a_megabyte_and_only_once(void **state __always_unused)
{
	write_run(100, 300, TEXT);
	assert_int_equal(flushed_home(), 300 - 256);
	assert_int_equal(disk.writes[100 + 255], 0);
	assert_int_equal(disk.writes[100 + 256], 1);

	write_run(100, 300, TEXT);
	assert_int_equal(flushed_home(), 0);
}

static void a_flush_ends_a_run(void **state __always_unused)
{
	write_run(100, 200, TEXT);
	assert_int_equal(flushed_home(), 0);
	write_run(300, 200, TEXT);
	assert_int_equal(flushed_home(), 0);
}

static void gated_bulk_data_waits_for_a_commit_and_stays_out_of_it(void **state __always_unused)
{
	u32 block;

	model.delayed = true;
	write_run(20, 1, TEXT);
	assert_int_equal(flush(), 0);

	/* The journal is too small for a gated megabyte, so the run is made known by hand. */
	for (block = 100; block < 100 + 256; block++)
		cflru_bulk_advance(&model.journal.bulk, block);
	write_run(500, 1, TEXT);
	assert_int_equal(model.begun, 0);
	write_run(block, 1, TEXT);
	assert_int_equal(model.succeeded, 1);
	assert_int_equal(model_commit(&model), 0);
	assert_int_equal(model.home_writes, 1);
	assert_int_equal(disk.writes[block], 1);
}

static void noise_is_shunned_and_then_tried_again(void **state __always_unused)
{
	struct cflru_bulk bulk = {};
	u32 shunned = 0;

	cflru_bulk_learn(&bulk, 63, 63 * CFLRU_BLOCK_SIZE);
	assert_false(cflru_bulk_shuns_noise(&bulk));
	cflru_bulk_learn(&bulk, 1, CFLRU_BLOCK_SIZE);
	while (cflru_bulk_shuns_noise(&bulk))
		shunned++;
	assert_int_equal(shunned, 1024);

	cflru_bulk_learn(&bulk, 15, 15 * CFLRU_BLOCK_SIZE);
	assert_false(cflru_bulk_shuns_noise(&bulk));
	cflru_bulk_learn(&bulk, 1, CFLRU_BLOCK_SIZE);
	assert_true(cflru_bulk_shuns_noise(&bulk));

	/* Gated noise is recorded all the same, and can show that it compresses again. */
	cflru_bulk_learn(&bulk, 100, 100 * 100);
	assert_false(cflru_bulk_shuns_noise(&bulk));
}

static void new_noise_goes_home(void **state __always_unused)
{
	u32 round;

	for (round = 0; round < 20; round++) {
		write_run(100, 8, NOISE);
		if (round < 9)
			flushed_home();
		else
			assert_int_equal(flushed_home(), 8);
	}
}

static void noise_that_changes_little_is_recorded(void **state __always_unused)
{
	u32 round;

	for (round = 0; round < 50; round++) {
		write_run(100, 8, OLD_NOISE);
		assert_int_equal(flushed_home(), 0);
	}
	assert_in_range(model.journal.log.durable.blocks, 50, 60);
}

static void the_worst_commit_fits_half_a_half_at_every_size(void **state __always_unused)
{
	struct cflru_journal_header any = header;

	for (; any.blocks <= CFLRU_JOURNAL_MAX_BLOCKS; any.blocks++) {
		u64 half = cflru_half_blocks(&any), gated = cflru_room_for_gated(&any);
		u64 items = (gated + CFLRU_HEAD_BLOCKS) * (8 + 4096) + 2 * half * 32 * 8;

		assert_in_range(gated, half / 5, half / 4);
		assert_true(items + CFLRU_BLOCK_SIZE <= half * CFLRU_BLOCK_SIZE / 2);
	}
}

static void a_write_waits_only_if_it_is_gated_and_lacks_room(void **state __always_unused)
{
	u32 room = cflru_room_for_gated(&header);

	model.delayed = true;
	write_every(2, 20, 300, DENSE);
	assert_int_equal(flush(), 0);
	write_every(2, 21, room, DENSE);
	write_every(2, 21, room, DENSE);
	assert_int_equal(model.begun, 0);

	write_run(20, 1, DENSE);
	assert_int_equal(model.succeeded, 1);
}

static void what_finds_no_room_goes_home(void **state __always_unused)
{
	u32 round;

	for (round = 0; round < 4; round++) {
		write_every(2, 20, 300, DENSE);
		assert_in_range(flushed_home(), 300 - 124, 300 + 124);
	}
	assert_int_equal(model.failed, 0);
}

static void a_lap_expands_at_most_32_times(void **state __always_unused)
{
	const struct cflru_log_end *end = &model.journal.log.durable;
	u32 most = 0;

	while (!end->lap) {
		most = end->entries;
		write_run(100, 200, ZEROES);
		assert_int_equal(flush(), 0);
	}
	assert_in_range(most, 16 * 124, 32 * 124);
}

static void rewrite_until(u32 lap, u32 blocks)
{
	const struct cflru_log_end *end = &model.journal.log.durable;

	while (end->lap < lap || end->blocks < blocks) {
		write_run(20, 1, TEXT);
		assert_int_equal(flush(), 0);
	}
}

static void carrying_takes_the_second_quarter_of_a_half(void **state __always_unused)
{
	write_run(100, 60, TEXT);
	rewrite_until(1, 380 / 4);
	assert_int_equal(model.journal.counters.carried, 0);
	rewrite_until(1, 380 * 3 / 8);
	assert_in_range(model.journal.counters.carried, 20, 40);
	assert_true(cflru_log_has_older_half(&model.journal.log));
	rewrite_until(1, 380 / 2 + 1);
	assert_int_equal(model.journal.counters.carried, 60);
	assert_false(cflru_log_has_older_half(&model.journal.log));
	assert_int_equal(model.home_writes, 0);
}

/* Leaves 500 blocks in the older half, just before carrying begins. */
static void leave_a_backlog(void)
{
	write_run(140, 250, TEXT);
	assert_int_equal(flush(), 0);
	write_run(390, 250, TEXT);
	rewrite_until(1, 380 / 4);
	assert_int_equal(model.journal.ledger.older.count, 500);
}

static void a_small_commit_carries_one_step(void **state __always_unused)
{
	leave_a_backlog();

	/* As if all of it were overdue. */
	model.journal.to_carry = 0;
	rewrite_until(1, 380 / 4 + 2);
	assert_int_equal(model.journal.counters.carried, 256);
}

static void a_large_commit_carries_its_share(void **state __always_unused)
{
	leave_a_backlog();
	write_run(20, 124, DENSE);
	assert_int_equal(flush(), 0);
	assert_false(cflru_log_has_older_half(&model.journal.log));
}

static void a_backlog_goes_home_before_it_forces_a_release(void **state __always_unused)
{
	struct cflru_log *log = &model.journal.log;

	leave_a_backlog();

	/* As if carrying had filled the half this far. */
	log->durable.blocks = 240;
	log->end = log->durable;
	write_run(20, 1, TEXT);
	assert_in_range(flushed_home(), 500 - 256, 256);
	assert_int_equal(disk.writes[140], 1);
	assert_true(cflru_log_has_older_half(log));
}

static struct model_request late_write;
static u32 frozen_when_served;

static void step_late_write(struct model *unused __always_unused)
{
	if (!model.journal.ledger.under_way)
		return;
	while (model_step(&model, &late_write))
		frozen_when_served = model.journal.ledger.frozen.count;
}

static void a_write_does_not_wait_for_the_whole_commit(void **state __always_unused)
{
	u8 data[CFLRU_BLOCK_SIZE] = {};

	write_run(100, 100, TEXT);
	late_write = (struct model_request){
		.op = MODEL_WRITE,
		.sector = 199ULL * CFLRU_SECTORS_PER_BLOCK,
		.count = CFLRU_SECTORS_PER_BLOCK,
		.data = data,
	};
	model.meanwhile = step_late_write;
	assert_int_equal(model_commit(&model), 0);
	assert_int_equal(late_write.stage, MODEL_DONE);
	assert_in_range(frozen_when_served, 97, 98);
}

static void a_block_goes_home_once_carrying_has_cost_as_much(void **state __always_unused)
{
	/* Each of these compresses to about a sixth. */
	write_run(100, 40, NEW_TEXT);
	rewrite_until(3, 0);
	assert_int_equal(model.home_writes, 0);
	rewrite_until(8, 0);
	assert_int_equal(model.home_writes, 40);
}

static void noise_is_not_carried(void **state __always_unused)
{
	write_run(100, 10, NOISE);
	rewrite_until(2, 0);
	assert_int_equal(model.journal.counters.carried, 0);
	assert_int_equal(model.home_writes, 10);
}

static void a_flush_with_nothing_to_record_writes_nothing(void **state __always_unused)
{
	struct image before = disk.current;

	assert_int_equal(flush(), 0);
	assert_memory_equal(&disk.current, &before, sizeof(before));
}

/* The discard leaves the next commit nothing to record, and no entry that it knows of to revoke. */
static void a_failed_commit_that_has_landed_is_replaced(void **state __always_unused)
{
	static const u8 zeroes[CFLRU_BLOCK_SIZE];
	struct image image;
	u64 block;

	for (block = 100; block < 120; block++) {
		struct model_request discard = {
			.op = MODEL_DISCARD,
			.sector = block * CFLRU_SECTORS_PER_BLOCK,
			.count = CFLRU_SECTORS_PER_BLOCK,
		};

		write_run(block, 1, TEXT);
		disk.failing = FAIL_RECORDS;
		disk.fail_one_in = 1;
		assert_int_equal(flush(), -EIO);
		disk.failing = 0;
		assert_int_equal(model_serve(&model, &discard), 0);
		assert_int_equal(flush(), 0);

		image = disk.current;
		assert_null(autopsy_recover(&image, &header, NULL, 0));
		assert_memory_equal(image.blocks[block]->data, zeroes, sizeof(zeroes));
	}
}

static void a_failed_commit_does_not_hide_damage_to_its_replacement(void **state __always_unused)
{
	struct cflru_log *log = &model.journal.log;
	struct cflru_log_end first;
	u64 random = 1;
	struct image image;

	write_run(100, 1, TEXT);
	assert_int_equal(flush(), 0);
	first = log->durable;
	write_run(101, 1, TEXT);
	assert_int_equal(flush(), 0);

	/* As if the second had failed: the log goes back to the end of the first. */
	log->durable = first;
	log->torn = true;

	write_run(101, 1, TEXT);
	assert_int_equal(flush(), 0);
	write_run(102, 1, TEXT);
	assert_int_equal(flush(), 0);
	image = disk.current;
	assert_null(autopsy_damage(&image, &header, &random, cflru_lap_start(&header, 1)));
}

static void check_not_sealed(void)
{
	struct image before = disk.current;

	write_run(100, 1, TEXT);
	assert_int_equal(model_commit(&model), -ESTALE);
	assert_memory_equal(&disk.current, &before, sizeof(before));
}

static void a_head_that_has_changed_is_not_sealed(void **state __always_unused)
{
	u8 data[CFLRU_BLOCK_SIZE] = { 1 };

	image_write(&disk.current, CFLRU_HEAD_BLOCKS - 1, data, 1);
	check_not_sealed();
}

static void each_sealing_reads_the_header_anew(void **state __always_unused)
{
	struct cflru_journal_header other = header;

	write_run(100, 1, TEXT);
	assert_int_equal(flush(), 0);
	assert_int_equal(model_drain(&model, false), 0);
	other.blocks++;
	image_format(&disk.current, &other);
	check_not_sealed();
}

static int refuse_read(struct cflru_disk *base __always_unused, u64 block __always_unused,
		       void *data __always_unused, u32 count __always_unused)
{
	return -EINVAL;
}

static void a_refused_read_is_no_change_of_device(void **state __always_unused)
{
	struct cflru_disk working = disk.device.disk;

	write_run(100, 1, TEXT);
	disk.device.disk.read = refuse_read;
	assert_int_equal(model_commit(&model), -EIO);
	disk.device.disk = working;
	assert_int_equal(model_commit(&model), 0);
}

static void a_file_system_that_has_grown_into_it_is_refused(void **state __always_unused)
{
	static u8 head[CFLRU_HEAD_SIZE];
	struct cflru_error error;
	enum fs fs;

	assert_int_equal(model_drain(&model, true), 0);
	for (fs = FS_EXT4; fs < FS_KINDS; fs++) {
		memset(head, 0, sizeof(head));
		put_superblock(head, fs, 'u', HOME_BLOCKS + 1);
		image_write(&disk.current, 0, head, CFLRU_HEAD_BLOCKS);
		assert_int_equal(model_start(&model, 1, &error), -EINVAL);
		assert_non_null(strstr(error.text, "reaches into the journal"));
	}
}

#define RULE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)
#define LARGER(test) \
	cmocka_unit_test_prestate_setup_teardown(test, set_up, tear_down, (void *)&larger)

int main(void)
{
	const struct CMUnitTest tests[] = {
		RULE(only_random_data_looks_like_noise),
		RULE(a_run_is_bulk_beyond_a_megabyte_and_only_once),
		RULE(a_flush_ends_a_run),
		RULE(gated_bulk_data_waits_for_a_commit_and_stays_out_of_it),
		RULE(noise_is_shunned_and_then_tried_again),
		RULE(new_noise_goes_home),
		RULE(noise_that_changes_little_is_recorded),
		RULE(the_worst_commit_fits_half_a_half_at_every_size),
		RULE(a_write_waits_only_if_it_is_gated_and_lacks_room),
		RULE(what_finds_no_room_goes_home),
		RULE(a_lap_expands_at_most_32_times),
		LARGER(carrying_takes_the_second_quarter_of_a_half),
		LARGER(a_small_commit_carries_one_step),
		LARGER(a_large_commit_carries_its_share),
		LARGER(a_backlog_goes_home_before_it_forces_a_release),
		RULE(a_write_does_not_wait_for_the_whole_commit),
		LARGER(a_block_goes_home_once_carrying_has_cost_as_much),
		RULE(noise_is_not_carried),
		RULE(a_flush_with_nothing_to_record_writes_nothing),
		RULE(a_failed_commit_that_has_landed_is_replaced),
		RULE(a_failed_commit_does_not_hide_damage_to_its_replacement),
		RULE(a_head_that_has_changed_is_not_sealed),
		RULE(each_sealing_reads_the_header_anew),
		RULE(a_refused_read_is_no_change_of_device),
		RULE(a_file_system_that_has_grown_into_it_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
