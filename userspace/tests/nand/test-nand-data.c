// SPDX-License-Identifier: GPL-2.0-only
/* Data that travels through the FTLs, against a plain array; and the memory that this takes. */
#include "nand-support.h"

#define SIZE 1003

/* Every write stores a new buffer, so a pointer tells which write it came from. */
struct device {
	struct cflru_nand_host host;
	struct cflru_nand *nand;
	void *expected[SIZE];
	u64 buffers;
	u64 random;
};

static u64 memory_left;

static bool may_allocate(u64 bytes)
{
	return bytes <= memory_left;
}

static void release(struct cflru_nand_host *host, void *data)
{
	container_of(host, struct device, host)->buffers--;
	free(data);
}

static void make(struct device *device, u64 size, const char *words)
{
	memory_left = U64_MAX;
	*device = (struct device){ .host = { may_allocate, release } };
	device->nand = nand_make_hosted(size, &device->host, words);
}

static void *found(struct device *device, u64 block)
{
	void **slot = cflru_nand_data(device->nand, block);

	return slot ? *slot : NULL;
}

static void check_and_destroy(struct device *device)
{
	for (u32 block = 0; block < SIZE; block++)
		assert_ptr_equal(found(device, block), device->expected[block]);
	cflru_nand_destroy(device->nand);
	assert_int_equal(device->buffers, 0);
}

static int write_block(struct device *device, u32 block)
{
	int r = cflru_nand_write(device->nand, block);
	void **slot, *data;

	assert_ptr_equal(found(device, block), device->expected[block]);
	if (r)
		return r;
	slot = cflru_nand_data(device->nand, block);
	data = malloc(1);
	if (*slot)
		release(&device->host, *slot);
	*slot = data;
	device->expected[block] = data;
	device->buffers++;
	return 0;
}

/* A trim, a run of writes, or a single write that is mostly to the first tenth. */
static int step(struct device *device)
{
	u32 kind = cflru_random_below(&device->random, 100);
	u32 block = cflru_random_below(&device->random, kind < 40 ? SIZE : SIZE / 10);
	u32 count = min(cflru_random_below(&device->random, 40), SIZE - block);
	int r = 0;

	if (kind == 0) {
		r = cflru_nand_trim(device->nand, block, count);
		while (!r && count--)
			device->expected[block++] = NULL;
		return r;
	}
	if (kind > 10)
		count = 1;
	while (!r && count--)
		r = write_block(device, block++);
	return r;
}

static void on_all_devices(const char *more, void (*test)(struct device *device))
{
	static const char *const ftls[] = { "gc greedy", "gc cost-benefit", "gc fifo", "ftl bast" };
	static const char *const shapes[] = {
		"pages_per_block 16",
		"pages_per_block 16 start aged wear_gap 3",
		"pages_per_block 8 start full dies 3 spare 30",
		"pages_per_block 4 start aged page_size 16384 dies 2 wear_gap 1",
		"pages_per_block 32 spare 0 log_blocks 1 page_size 8192",
	};
	char words[CFLRU_NAND_CONFIG_TEXT];
	struct device device;

	for (size_t i = 0; i < ARRAY_SIZE(ftls); i++) {
		for (size_t j = 0; j < ARRAY_SIZE(shapes); j++) {
			snprintf(words, sizeof(words), "%s %s %s", ftls[i], shapes[j], more);
			make(&device, SIZE, words);
			test(&device);
			check_and_destroy(&device);
		}
	}
}

static void churn(struct device *device)
{
	for (int i = 0; i < 8000; i++)
		assert_int_equal(step(device), 0);
	assert_true(cflru_nand_counters(device->nand)->gc_copies > SIZE);
}

static void data_follows_the_map(void **state __always_unused)
{
	on_all_devices("", churn);
}

static void wear_out(struct device *device)
{
	struct cflru_nand_health health;
	int r;

	do
		r = step(device);
	while (!r);
	assert_int_equal(r, -EROFS);
	assert_int_equal(write_block(device, 0), -EROFS);
	assert_int_equal(cflru_nand_trim(device->nand, 0, SIZE), -EROFS);
	assert_int_equal(cflru_nand_read(device->nand, 0), 0);
	cflru_nand_health(device->nand, &health);
	assert_true(health.read_only);
}

static void data_outlives_the_flash(void **state __always_unused)
{
	on_all_devices("endurance 1", wear_out);
	on_all_devices("endurance 30", wear_out);
	on_all_devices("program_error_ppm 500", wear_out);
	on_all_devices("program_error_ppm 1000000", wear_out);
}

static void trim_in_large_pages_is_exact(void **state __always_unused)
{
	struct device device;

	for (u32 first = 0; first < 8; first++) {
		for (u32 count = 0; count < 12; count++) {
			make(&device, SIZE, "page_size 16384 pages_per_block 4 dies 2");
			for (u32 block = 0; block < 24; block++)
				assert_int_equal(write_block(&device, block), 0);
			assert_int_equal(cflru_nand_trim(device.nand, first, count), 0);
			memset(&device.expected[first], 0, count * sizeof(void *));
			check_and_destroy(&device);
		}
	}
}

static void tables_grow_with_use(void **state __always_unused)
{
	const u64 size = BIT_ULL(30); /* 4 TiB */
	struct device device;
	u64 before;

	make(&device, size, "profile ssd pages_per_block 4096");
	before = cflru_nand_metadata_bytes(device.nand);
	assert_true(before < size / 10);
	assert_int_equal(write_block(&device, 1), 0);
	assert_int_equal(cflru_nand_write(device.nand, size - 1), 0);
	assert_non_null(cflru_nand_data(device.nand, size - 1));
	assert_null(cflru_nand_data(device.nand, size / 2 - 1));
	assert_true(cflru_nand_metadata_bytes(device.nand) < before + BIT(20));

	assert_int_equal(cflru_nand_trim(device.nand, 2, size - 2), 0);
	assert_null(cflru_nand_data(device.nand, size - 1));
	check_and_destroy(&device);
}

static void a_write_without_memory_changes_nothing(void **state __always_unused)
{
	struct device device;
	u32 block = 0;
	int r;

	make(&device, BIT(20), "profile sd");
	assert_int_equal(write_block(&device, 0), 0);
	memory_left = 0;
	do
		r = write_block(&device, ++block % SIZE);
	while (!r);
	assert_int_equal(r, -ENOMEM);
	assert_int_equal(cflru_nand_counters(device.nand)->host_writes, block);

	memory_left = U64_MAX;
	assert_int_equal(write_block(&device, block % SIZE), 0);
	check_and_destroy(&device);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(data_follows_the_map),
		cmocka_unit_test(data_outlives_the_flash),
		cmocka_unit_test(trim_in_large_pages_is_exact),
		cmocka_unit_test(tables_grow_with_use),
		cmocka_unit_test(a_write_without_memory_changes_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
