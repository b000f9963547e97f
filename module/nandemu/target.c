// SPDX-License-Identifier: GPL-2.0-only
/* The table line and messages of nandemu: 0 SECTORS nandemu [COUNT KEY VALUE ...] */
#include <linux/module.h>
#include <linux/sizes.h>

#include "../dm/compat.h"
#include "../dm/table.h"
#include "nandemu.h"
#include "target.h"

/* Fits the size field of a bio, and is a whole number of pages of any size. */
#define MAX_TRIM_SECTORS (SZ_2G >> SECTOR_SHIFT)

static int set_key(void *config, const char *key, const char *value, struct cflru_error *error)
{
	return cflru_nand_config_set(config, key, value, error);
}

static int nandemu_ctr(struct dm_target *ti, unsigned int argc, char **argv)
{
	struct nandemu *emu = kzalloc(sizeof(*emu), GFP_KERNEL);
	struct dm_arg_set args = { .argc = argc, .argv = argv };
	struct cflru_error error;
	int r;

	if (!emu) {
		ti->error = "Not enough memory";
		return -ENOMEM;
	}
	cflru_nand_config_init(&emu->config);
	r = cflru_table_parse_pairs(&args, set_key, &emu->config, &error);
	if (!r)
		r = nandemu_store_get(ti, &emu->config, &emu->store, &error);
	if (r) {
		kfree(emu);
		return cflru_table_refuse(ti, r, &error);
	}

	cflru_debugfs_init(&emu->debugfs, ti, nandemu_files);
	ti->private = emu;
	ti->per_io_data_size = sizeof(struct nandemu_io);
	ti->num_flush_bios = 1;
	ti->flush_supported = true;
	ti->num_discard_bios = 1;
	ti->discards_supported = true;
	ti->num_write_zeroes_bios = 1;
	return 0;
}

static void nandemu_dtr(struct dm_target *ti)
{
	struct nandemu *emu = ti->private;

	cflru_debugfs_remove(&emu->debugfs);
	nandemu_store_put(emu->store);
	kfree(emu);
}

/* A table's keys take effect here, since until now the one before it may be running. */
static void nandemu_resume(struct dm_target *ti)
{
	struct nandemu *emu = ti->private;

	mutex_lock(&emu->store->lock);
	cflru_nand_configure(emu->store->nand, &emu->config);
	mutex_unlock(&emu->store->lock);
	nandemu_store_publish(emu->store);
	cflru_debugfs_publish(&emu->debugfs);
}

static void nandemu_status(struct dm_target *ti, status_type_t type, unsigned int flags,
			   char *result, unsigned int maxlen)
{
	struct nandemu *emu = ti->private;
	char text[CFLRU_NAND_CONFIG_TEXT];
	unsigned int sz = 0;

	switch (type) {
	case STATUSTYPE_INFO:
		cflru_debugfs_refresh(&emu->debugfs);
		nandemu_stats_show(ti, result, maxlen);
		break;
	case STATUSTYPE_TABLE:
		mutex_lock(&emu->store->lock);
		cflru_nand_config_format(&emu->config, text);
		mutex_unlock(&emu->store->lock);
		DMEMIT("%s", text);
		break;
	case STATUSTYPE_IMA:
		*result = '\0';
		break;
	}
}

static int change_key(struct nandemu *emu, const char *key, const char *value,
		      struct cflru_error *error)
{
	struct cflru_nand_config config = emu->config;

	lockdep_assert_held(&emu->store->lock);
	if (cflru_nand_config_set(&config, key, value, error))
		return -EINVAL;
	if (cflru_nand_config_conflict(&config, &emu->config))
		return cflru_refuse(error, "Key '%s' is fixed for the life of the device", key);

	emu->config = config;
	cflru_nand_configure(emu->store->nand, &config);
	return 0;
}

static int nandemu_message(struct dm_target *ti, unsigned int argc, char **argv, char *result,
			   unsigned int maxlen)
{
	struct nandemu *emu = ti->private;
	struct cflru_error error;
	int r;

	if (argc == 1 && !strcmp(argv[0], "reset_stats")) {
		nandemu_stats_reset(emu->store);
		return 0;
	}
	if (argc == 2) {
		mutex_lock(&emu->store->lock);
		r = change_key(emu, argv[0], argv[1], &error);
		mutex_unlock(&emu->store->lock);
	} else {
		r = cflru_refuse(&error, "Unknown message '%.40s': expected %s", argv[0],
				 "reset_stats, or KEY VALUE");
	}
	if (r)
		DMERR("%s: %s", dm_table_device_name(ti->table), error.text);
	return r;
}

/* No device lies below, but device-mapper offers write-zeroes only to a target with this hook. */
static int nandemu_iterate_devices(struct dm_target *ti, iterate_devices_callout_fn fn, void *data)
{
	return 0;
}

static void nandemu_io_hints(struct dm_target *ti, struct queue_limits *limits)
{
	const struct nandemu *emu = ti->private;

	limits->physical_block_size = CFLRU_BLOCK_SIZE;
	limits->io_min = emu->config.page_size;
	limits->io_opt = cflru_nand_erase_size(&emu->config) << CFLRU_BLOCK_SHIFT;
	limits->discard_granularity = emu->config.page_size;
	limits->max_discard_sectors = MAX_TRIM_SECTORS;
	limits->max_hw_discard_sectors = MAX_TRIM_SECTORS;
	cflru_limit_write_zeroes(limits, MAX_TRIM_SECTORS);
}

struct target_type cflru_nandemu_target = {
	.name = "nandemu",
	.version = { 1, 0, 0 },
	.module = THIS_MODULE,
	.ctr = nandemu_ctr,
	.dtr = nandemu_dtr,
	.map = nandemu_map,
	.resume = nandemu_resume,
	.status = nandemu_status,
	.message = nandemu_message,
	.iterate_devices = nandemu_iterate_devices,
	.io_hints = nandemu_io_hints,
};
