// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <time.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/error.h"
#include "cli/output.h"
#include "device/block.h"
#include "device/mapper.h"
#include "root/config.h"
#include "root/device.h"
#include "root/notes.h"
#include "root/wear.h"

#define HOUR 3600
#define DAY (24 * HOUR)
#define GB 1e9

static const char *output_name;

enum state {
	STATE_OFF,
	STATE_PENDING,
	STATE_BARE,
	STATE_PROTECTED,
};

static const char *const state_names[] = { "off", "pending", "bare", "protected" };

/* Its strings are to be freed, and are NULL where they do not apply. */
struct report {
	struct root_device root;
	enum state state;
	char *card;
	char *reason;
	bool has_settings;
	u64 cache_bytes;
	u32 max_loss;
	bool failing;
	double uptime;
	u64 program_bytes;
	u64 card_bytes;
	char *life_time;
	char *pre_eol_info;
};

static void read_running(struct report *report)
{
	struct targets targets = {};
	const struct target *cache;

	mapper_read_device(ROOT_CACHE, &targets);
	cache = targets_find(&targets, ROOT_CACHE);
	if (cache) {
		report->has_settings = true;
		report->cache_bytes = pairs_number(&cache->stats, "capacity") << CFLRU_BLOCK_SHIFT;
		report->max_loss = root_max_loss(&cache->stats);
		report->failing = pairs_has(&cache->stats, "journal", "failing") ||
				  pairs_number(&cache->stats, "failed");
		if (!target_has_journal(cache) && !report->reason)
			report->reason = format_string("its journal has been turned off");
	}
	targets_free(&targets);
}

/* Only root may ask device-mapper. Others are told the settings that the cache was started with. */
static void read_started(struct report *report)
{
	struct root_config config;

	report->has_settings = !root_config_read(NOTE_STARTED, &config);
	if (report->has_settings) {
		report->cache_bytes = config.size.blocks << CFLRU_BLOCK_SHIFT;
		report->max_loss = root_max_loss(&config.settings);
	}
	pairs_free(&config.settings);
}

/* A cache that still has its journal is protected, even if its settings have been deleted. */
static enum state judge(const struct report *report)
{
	if (report->root.cached && !report->reason)
		return STATE_PROTECTED;
	if (!file_exists(ROOT_CONFIG))
		return STATE_OFF;
	return file_exists(NOTE_PENDING) ? STATE_PENDING : STATE_BARE;
}

static void gather(struct report *report)
{
	const struct root_device *root = &report->root;
	struct timespec now;
	dev_t disk;

	*report = (struct report){ .root = root_device_find(), .reason = note_read(NOTE_REASON) };
	if (root->cached && !geteuid())
		read_running(report);
	else if (root->cached && file_exists(NOTE_STARTED))
		read_started(report);

	report->state = judge(report);
	if (report->state != STATE_PROTECTED)
		report->has_settings = false;
	if (report->state != STATE_BARE) {
		free(report->reason);
		report->reason = NULL;
	} else if (!report->reason) {
		report->reason = format_string("this boot's initramfs does not know of the cache");
	}

	clock_gettime(CLOCK_BOOTTIME, &now);
	report->uptime = (double)now.tv_sec + (double)now.tv_nsec / 1e9;
	if (!root->mounted)
		return;
	disk = block_whole_disk(root->card);
	report->card = block_path(root->card);
	report->program_bytes = wear_bytes_written(root->mounted);
	report->card_bytes = wear_bytes_written(root->card);
	report->life_time = block_attribute(disk, "device/life_time");
	report->pre_eol_info = block_attribute(disk, "device/pre_eol_info");
}

static double gb_a_day(const struct report *report, u64 bytes)
{
	return (double)bytes / GB * DAY / report->uptime;
}

static double times_fewer(const struct report *report)
{
	return report->card_bytes ? (double)report->program_bytes / (double)report->card_bytes :
				    NAN;
}

static void print_settings(const struct report *report)
{
	char size[BYTES_TEXT];

	printf("The cache %s %s of RAM. ", geteuid() ? "was started with" : "has",
	       format_bytes(report->cache_bytes, size));
	if (report->max_loss == U32_MAX)
		puts("A power cut can lose writes of any age, even synced ones.");
	else if (report->max_loss)
		printf("A power cut can lose the last %u seconds, even synced writes.\n",
		       report->max_loss);
	else
		puts("Every flush is kept.");
	if (geteuid())
		puts("With sudo, this also shows later changes, and errors of the card.");
	if (report->failing)
		puts("WRITES TO THE CARD ARE FAILING: see 'cflructl stats " ROOT_CACHE "'.");
}

static void print_state(const struct report *report)
{
	switch (report->state) {
	case STATE_OFF:
		puts("The root file system is not protected. 'cflructl root enable' does that.");
		break;
	case STATE_PENDING:
		puts("The root file system will be protected from the next boot on.");
		break;
	case STATE_BARE:
		printf("The root file system is NOT protected in this boot:\n%s.\n",
		       report->reason);
		if (file_exists(NOTE_LOG))
			puts("The messages from the boot are in " NOTE_LOG ".");
		break;
	case STATE_PROTECTED:
		printf("The root file system on %s is protected.\n", report->card);
		if (report->has_settings)
			print_settings(report);
		if (file_exists(NOTE_PENDING))
			puts("New settings take effect at the next boot.");
		break;
	}
}

static void print_rate(const struct report *report, const char *title, u64 bytes)
{
	printf("  %-20s %9.1f MB %8.2f GB a day\n", title, (double)bytes / 1e6,
	       gb_a_day(report, bytes));
}

static void print_rates(const struct report *report)
{
	u64 minutes = (u64)report->uptime / 60;

	printf("\nSince boot, %llu h %llu min ago:\n", minutes / 60, minutes % 60);
	if (report->root.cached)
		print_rate(report, "written by programs", report->program_bytes);
	print_rate(report, "sent to the card", report->card_bytes);
	if (report->root.cached && times_fewer(report) > 1)
		printf("The card has got %.1f times less than it would have.\n",
		       times_fewer(report));
	else if (report->root.cached)
		puts("The card has been spared nothing so far.");
	if (report->uptime < HOUR)
		puts("These figures are mostly the boot's. Look again in a few hours.");
}

static void print_wear(const char *name, const char *value, char *(*explain)(const char *value))
{
	char *meaning = value ? explain(value) : NULL;

	if (meaning)
		printf("eMMC %s %s: %s.\n", name, value, meaning);
	free(meaning);
}

static void print_for_people(const struct report *report)
{
	print_state(report);
	if (report->card)
		print_rates(report);
	print_wear("life_time", report->life_time, wear_explain_life_time);
	print_wear("pre_eol_info", report->pre_eol_info, wear_explain_pre_eol_info);
}

static void add_text(struct output *out, const char *text)
{
	if (text)
		output_text(out, text);
	else
		output_none(out);
}

static void add_number(struct output *out, bool known, u64 value)
{
	if (known)
		output_u64(out, value);
	else
		output_none(out);
}

static void print_for_programs(const struct report *report, enum output_format format)
{
	static const char *const keys[] = {
		"state",	   "reason",	       "device",
		"cache_bytes",	   "max_loss_seconds", "uptime_seconds",
		"program_bytes",   "card_bytes",       "program_gb_per_day",
		"card_gb_per_day", "life_time",	       "pre_eol_info",
	};
	struct output *out = output_new(format);

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		output_column(out, keys[i], NULL);
	output_text(out, state_names[report->state]);
	add_text(out, report->reason);
	add_text(out, report->card);
	add_number(out, report->has_settings, report->cache_bytes);
	add_number(out, report->has_settings && report->max_loss != U32_MAX, report->max_loss);
	output_u64(out, (u64)report->uptime);
	add_number(out, report->card, report->program_bytes);
	add_number(out, report->card, report->card_bytes);
	output_real(out, report->card ? gb_a_day(report, report->program_bytes) : NAN, 2);
	output_real(out, report->card ? gb_a_day(report, report->card_bytes) : NAN, 2);
	add_text(out, report->life_time);
	add_text(out, report->pre_eol_info);
	output_finish(out, stdout);
}

static int run(int argc __always_unused, char **argv __always_unused)
{
	enum output_format format;
	struct report report;
	int status = output_parse_format(output_name, &format);

	if (status)
		return status;
	gather(&report);
	if (format == OUTPUT_TABLE)
		print_for_people(&report);
	else
		print_for_programs(&report, format);
	free(report.card);
	free(report.reason);
	free(report.life_time);
	free(report.pre_eol_info);
	return 0;
}

static const struct command_option options[] = {
	OPTION_OUTPUT(&output_name),
	{},
};

static struct command root_status = {
	.name = "root status",
	.summary = "show whether the root file system is protected, and what that saves",
	.description =
		"Shows the GB a day that programs have written and that the card has got since\n"
		"boot, and eMMC's own estimate of its wear. It needs no rights, and sends the\n"
		"card no command. The state is off, pending, protected, or bare with a reason.\n",
	.examples = "cflructl root status\n"
		    "cflructl root status --output json\n",
	.options = options,
	.run = run,
};

REGISTER_COMMAND(root_status);
