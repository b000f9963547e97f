// SPDX-License-Identifier: GPL-2.0-only
#include <strings.h>
#include <sys/utsname.h>

#include "cli/command.h"
#include "cli/error.h"
#include "device/boot-setting.h"
#include "device/cache.h"
#include "device/module.h"
#include "device/ram.h"
#include "journal/actions.h"
#include "journal/e2fsprogs.h"
#include "journal/seal.h"
#include "journal/superblock.h"
#include "root/config.h"
#include "root/notes.h"
#include "root/size.h"

static const char *config_path = ROOT_CONFIG;
static bool recover_only;

/*
 * What is wrong at the device's end is no reason to stop the boot while its file system is whole.
 * If the superblock cannot be read, it may be sealed, and fsck would go for a backup.
 */
static bool is_safe_bare(struct volume *volume)
{
	struct found_journal found;
	struct cflru_error error;
	int r = journal_find(&volume->disk, volume->blocks, &found, &error);
	u64 bytes;

	if (cflru_seal_marks(found.head, NULL))
		return false;
	if (!r)
		return journal_is_disposable(&found);
	return r == -ENODATA || cflru_file_system(found.head, &bytes);
}

static int recover(const char *device)
{
	struct recovery recovery = {};
	struct volume volume;
	int status = volume_open(&volume, device, NULL, VOLUME_LOOK);
	bool safe = !status && is_safe_bare(&volume);

	volume_close(&volume);
	if (status || safe)
		return status;
	printf("Recovering the root file system on %s from its journal.\n", device);
	fflush(stdout);
	status = volume_open(&volume, device, NULL, VOLUME_WRITE);
	status = status ?: volume_recover(&volume, &recovery);
	if (!status)
		report_recovery(volume.name, &recovery);
	volume_close(&volume);
	return status;
}

static __printf(1, 2) int go_bare(const char *format, ...)
{
	char reason[256];
	va_list args;

	va_start(args, format);
	vsnprintf(reason, sizeof(reason), format, args);
	va_end(args);
	note_write(NOTE_REASON, reason);
	return fail(EXIT_FAILURE, "root gets no cache: %s", reason);
}

static bool is_turned_off(void)
{
	char *value = NULL;
	bool off;

	read_boot_setting("/proc/cmdline", "cflru.root=", &value);
	off = value && strcmp(value, "on") != 0;
	free(value);
	return off;
}

static int load_module(void)
{
	struct utsname system;

	if (!module_load())
		return 0;
	uname(&system);
	return go_bare("the initramfs of %s has no dm-cflru module that loads", system.release);
}

static bool has_journal(struct volume *volume)
{
	struct found_journal found;
	struct cflru_error error;

	return !journal_find(&volume->disk, volume->blocks, &found, &error) &&
	       found.condition == JOURNAL_CLEAN &&
	       found.header.start + found.header.blocks == volume->blocks;
}

/* If ext4 has no journal of its own though that was to be cut, the power went in between. */
static bool needs_cut(const struct root_config *config, const struct tenant *tenant)
{
	return config->cut_ext4_journal &&
	       (!tenant->log_bytes || tenant->log_bytes > EXT4_CUT_JOURNAL_BYTES);
}

/* At the first boot, and again if the partition or the file system has grown. */
static int make_room(struct volume *volume, const struct root_config *config)
{
	struct cflru_journal_header header = {
		.blocks = DEFAULT_JOURNAL_BLOCKS,
		.window_log = CFLRU_DEFAULT_WINDOW_LOG,
	};
	struct tenant tenant;
	bool cut;

	if (volume_plan_journal(volume, &header, &tenant))
		return go_bare("the device can have no journal");
	if (!tenant.is_ext || strcasecmp(tenant.uuid, config->uuid) != 0)
		return go_bare("it was enabled for another file system; enable it again");
	cut = needs_cut(config, &tenant);
	if (!cut && has_journal(volume))
		return 0;

	if (cut || is_in_the_way(&tenant, &header))
		puts("Making room for the root file system's journal. KEEP THE POWER ON.");
	if (volume_install_journal(volume, &tenant, &header, cut))
		return go_bare("the journal could not be made; the next boot tries again");
	return 0;
}

static int start_cache(const char *device, struct root_config *config)
{
	u64 most = root_largest_size(ram_blocks() << CFLRU_BLOCK_SHIFT) >> CFLRU_BLOCK_SHIFT;
	struct cache_plan plan = { .name = ROOT_CACHE, .device = device, .size = config->size };
	struct volume volume;
	int status;

	config->size = (struct cache_size){ .blocks = cache_size_blocks(&plan.size, ram_blocks()) };

	/* The card may have been moved to a smaller board. */
	if (config->size.blocks > most)
		return go_bare("its size is too much for this machine's RAM; enable it again");
	status = load_module();
	if (status)
		return status;

	if (volume_open(&volume, device, NULL, VOLUME_WRITE))
		status = go_bare("the device cannot be written to");
	status = status ?: make_room(&volume, config);
	volume_close(&volume);

	plan.settings = config->settings;
	if (status)
		return status;
	if (cache_create(&plan, false))
		return go_bare("the cache could not be created");
	if (!notes_prepare())
		root_config_save(NOTE_STARTED, config);
	return 0;
}

static int run(int argc __always_unused, char **argv)
{
	struct root_config config;
	int status = recover(argv[0]);

	if (status || recover_only)
		return status;
	if (is_turned_off())
		return go_bare("the kernel was started with cflru.root=off");
	if (!file_exists(config_path))
		return go_bare("the initramfs was built without its settings");

	if (root_config_read(config_path, &config))
		status = go_bare("its settings are not valid");
	else
		status = start_cache(argv[0], &config);
	pairs_free(&config.settings);
	return status;
}

static const struct command_option options[] = {
	{ "recover-only", .help = "stop after recovery; success means that DEVICE may be mounted",
	  .flag = &recover_only },
	{ "file", 'f', "FILE", "read this in place of " ROOT_CONFIG, .value = &config_path },
	{},
};

static struct command root_start = {
	.name = "root start",
	.summary = "in the initramfs: recover root's device, and start its cache",
	.usage = "DEVICE",
	.description =
		"Makes /dev/mapper/" ROOT_CACHE
		", after making room for a journal if there is none at\n"
		"the device's end. If it cannot, it notes the reason for 'cflructl root status'.\n",
	.examples = "cflructl root start --recover-only /dev/mmcblk0p2\n",
	.options = options,
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};

REGISTER_COMMAND(root_start);
