// SPDX-License-Identifier: GPL-2.0-only
#include <unistd.h>

#include "cli/ask.h"
#include "cli/command.h"
#include "cli/error.h"
#include "cli/interrupt.h"
#include "cli/output.h"
#include "device/block.h"
#include "device/mapper.h"
#include "device/module.h"
#include "device/ram.h"
#include "device/settings.h"
#include "journal/e2fsprogs.h"
#include "root/config.h"
#include "root/initramfs.h"
#include "root/notes.h"
#include "root/size.h"
#include "root/survey.h"

static const char *size_text, *max_loss;
static bool keep_log, yes, dry_run;

static int parse_options(struct root_config *config)
{
	struct pairs *settings = &config->settings;
	struct cflru_error error;

	if (size_text && parse_cache_size("--size", size_text, &config->size, &error))
		return fail(EXIT_USAGE, "%s", error.text);
	pairs_set(settings, "mode", max_loss ? "delayed" : "writeback");
	if (max_loss && (settings_add(settings, TARGET_CACHE, "max_age", max_loss, &error) ||
			 root_max_loss(settings) == U32_MAX))
		return fail(EXIT_USAGE, "Invalid --max-loss '%.40s': expected a time from 1s up",
			    max_loss);
	return 0;
}

static int offer_cut(u64 size, u64 log, bool *cut)
{
	char log_text[BYTES_TEXT], text[BYTES_TEXT];

	printf("ext4's own journal has %s. A cache of %s has no room for it beside the data,\n"
	       "and then saves far less.\n",
	       format_bytes(log, log_text), format_bytes(size, text));
	*cut = !keep_log;
	return keep_log || yes || dry_run ? 0 : ask("Cut ext4's journal to 16M?", true, cut);
}

static int choose_size(const struct tenant *tenant, struct root_config *config)
{
	u64 ram = ram_blocks() << CFLRU_BLOCK_SHIFT,
	    size = root_default_size(ram, tenant->log_bytes);
	u64 most = root_largest_size(ram) >> CFLRU_BLOCK_SHIFT;
	char ram_text[BYTES_TEXT], most_text[BYTES_TEXT];
	u64 blocks = size >> CFLRU_BLOCK_SHIFT;
	int status = 0;

	if (size_text)
		blocks = cache_size_blocks(&config->size, ram_blocks());
	if (blocks > most)
		return fail(EXIT_FAILURE, "with %s of RAM, root's cache can have at most %s",
			    format_bytes(ram, ram_text),
			    format_bytes(most << CFLRU_BLOCK_SHIFT, most_text));

	size = blocks << CFLRU_BLOCK_SHIFT;
	if (root_gains_by_cut(size, tenant->log_bytes))
		status = offer_cut(size, tenant->log_bytes, &config->cut_ext4_journal);
	if (!size_text && config->cut_ext4_journal)
		blocks = root_default_size(ram, EXT4_CUT_JOURNAL_BYTES) >> CFLRU_BLOCK_SHIFT;
	config->size = (struct cache_size){ .blocks = blocks };
	return status;
}

static void describe(const struct root_survey *survey, const struct root_config *config)
{
	char *path = block_path(survey->device.card), size[BYTES_TEXT], beside[BYTES_TEXT];
	u32 loss = root_max_loss(&config->settings);

	printf("From the next boot on, the root file system on %s gets a cache of %s of RAM,\n"
	       "and a journal at the device's end, which takes %s of RAM more.\n",
	       path, format_bytes(config->size.blocks << CFLRU_BLOCK_SHIFT, size),
	       format_bytes(JOURNAL_RAM, beside));
	free(path);
	if (loss)
		printf("- A power cut can lose the last %u seconds of writes, even synced ones.\n",
		       loss);
	else
		puts("- Every flush is kept: a power cut loses nothing that was synced.");
	puts("- After a power cut, this machine recovers the device as it boots. Any other\n"
	     "  machine needs 'cflructl journal recover' to read it.\n"
	     "- The initramfs of each kernel is rebuilt now; keep the power on meanwhile.");
	if (survey->excess)
		printf("- The next boot checks the file system, and shrinks it by %s.\n",
		       format_bytes(survey->excess, size));
	if (config->cut_ext4_journal)
		puts("- The next boot cuts ext4's own journal to 16M.");
	if (survey->excess || config->cut_ext4_journal)
		puts("Keep the power on during that boot, and have a backup. A cut in the seconds\n"
		     "of that change can damage files, or leave the file system to a manual fsck.");
}

static int confirm(void)
{
	bool go_on = yes;
	int status = yes ? 0 : ask("Go on?", false, &go_on);

	return status || go_on ? status : fail(EXIT_FAILURE, "nothing was changed");
}

/*
 * ROOT_CONFIG comes last. Without it an initramfs turns the journal off again, so root is not left
 * sealed before each kernel's can recover it.
 */
static int install(const struct root_survey *survey, const struct root_config *config)
{
	struct targets targets = {};
	int status = notes_prepare() ?: root_config_save(NOTE_PENDING, config);

	if (status)
		return status;

	/* Ctrl-C ends update-initramfs, and must leave this to tidy up. */
	catch_interrupts();
	status = initramfs_rebuild(NOTE_PENDING) ?: root_config_save(ROOT_CONFIG, config);
	if (status) {
		notice("putting the initramfs back as it was");
		if (!initramfs_rebuild(NULL))
			unlink(NOTE_PENDING);
		return status;
	}

	sync();
	if (survey->device.cached)
		status = mapper_read(ROOT_CACHE, &targets) ?:
							     mapper_message(targets.list, "commit");
	targets_free(&targets);
	if (!status)
		puts("Reboot, and then see 'cflructl root status'.");
	return status;
}

static int enable(struct root_config *config)
{
	struct root_survey survey;
	int status = check_root() ?: root_survey(&survey);

	status = status ?: choose_size(&survey.tenant, config);
	if (status)
		return status;
	snprintf(config->uuid, sizeof(config->uuid), "%s", survey.tenant.uuid);
	describe(&survey, config);
	if (dry_run)
		return 0;
	return confirm() ?: install(&survey, config);
}

static int run(int argc __always_unused, char **argv __always_unused)
{
	struct root_config config = {};
	int status = parse_options(&config) ?: enable(&config);

	pairs_free(&config.settings);
	return status;
}

static const struct command_option options[] = {
	{ "size", 's', "SIZE",
	  "the RAM for the cache; by default an eighth of it, but at most 256M, or what ext4 needs",
	  .value = &size_text },
	{ "max-loss", .argument = "TIME",
	  .help = "use mode delayed: a power cut loses the writes of so long, even synced ones",
	  .value = &max_loss },
	{ "keep-ext4-journal", .help = "do not cut it, even if the cache cannot hold it",
	  .flag = &keep_log },
	{ "yes", 'y', .help = "do not ask", .flag = &yes },
	{ "dry-run", 'n', .help = "check and say what would be done, and change nothing",
	  .flag = &dry_run },
	{},
};

static struct command root_enable = {
	.name = "root enable",
	.summary = "give the root file system a cache and a journal, from the next boot on",
	.description =
		"Checks the machine, says what it will do, and asks. Root must be ext4 on a\n"
		"partition, the boot loader must not read it, and the machine must boot through\n"
		"initramfs-tools. The next boot shrinks the file system by 32M, to make room.\n"
		"Run it again to replace the settings. The kernel parameter cflru.root=off\n"
		"leaves the cache out for one boot.\n",
	.examples = "cflructl root enable\n"
		    "cflructl root enable --size 128M --max-loss 60s --yes\n",
	.options = options,
	.run = run,
};

REGISTER_COMMAND(root_enable);
