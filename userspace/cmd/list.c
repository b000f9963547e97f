// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/output.h"
#include "device/block.h"
#include "device/mapper.h"
#include "device/state.h"

static const char *format_text;

static void add_text(struct output *out, const struct target *target, const char *key)
{
	const char *text = pairs_get(&target->stats, key);

	if (text)
		output_text(out, text);
	else
		output_none(out);
}

static const char *state_of(const struct target *target)
{
	if (target->suspended && !device_is_lost(target))
		return "suspended";
	if (device_state(target) >= DEVICE_SHRUNK)
		return device_state_name(device_state(target));
	if (pairs_number(&target->stats, "failed"))
		return "failing";
	if (target->read_only || pairs_number(&target->stats, "read_only") ||
	    device_state(target) == DEVICE_READ_ONLY)
		return "read-only";
	return "active";
}

static void add_row(struct output *out, const struct target *target)
{
	output_text(out, target->name);
	output_text(out, target_kind_names[target->kind]);
	output_bytes(out, target->length << SECTOR_SHIFT);
	output_text(out, state_of(target));
	output_u64(out, target->open_count);
	if (target->kind == TARGET_CACHE) {
		char *below = block_path(block_parse_number(target->arguments));

		output_text(out, below);
		output_bytes(out, pairs_number(&target->stats, "capacity") << CFLRU_BLOCK_SHIFT);
		output_bytes(out, pairs_number(&target->stats, "dirty") << CFLRU_BLOCK_SHIFT);
		free(below);
	} else {
		output_none(out);
		output_none(out);
		output_none(out);
	}
	add_text(out, target, "policy");
	add_text(out, target, "mode");
	add_text(out, target, "profile");
	add_text(out, target, "device_state");
	if (target->kind == TARGET_CACHE)
		output_bytes(out, pairs_number(&target->stats, "cluster") << CFLRU_BLOCK_SHIFT);
	else
		output_none(out);
	add_text(out, target, "journal");
}

static void print_list(const struct targets *targets, enum output_format format)
{
	struct output *out = output_new(format);
	size_t i;

	output_column(out, "name", "NAME");
	output_column(out, "target", "TARGET");
	output_column(out, "size_bytes", "SIZE");
	output_column(out, "state", "STATE");
	output_column(out, "open_count", "OPEN");
	output_column(out, "device", "DEVICE");
	output_column(out, "cache_bytes", "CACHE");
	output_column(out, "dirty_bytes", "DIRTY");
	output_column(out, "policy", "POLICY");
	output_column(out, "mode", "MODE");
	output_column(out, "profile", "PROFILE");
	output_column(out, "device_state", "BELOW");
	output_column(out, "cluster_bytes", "CLUSTER");
	output_column(out, "journal", "JOURNAL");
	for (i = 0; i < targets->count; i++)
		add_row(out, &targets->list[i]);
	output_finish(out, stdout);
	warn_of_states(targets);
}

static int run(int argc, char **argv)
{
	struct targets targets = {};
	enum output_format format;
	int status = output_parse_format(format_text, &format) ?:
			     mapper_read(argc ? argv[0] : NULL, &targets);

	if (!status && !targets.count && format == OUTPUT_TABLE)
		puts(NO_DEVICES);
	else if (!status)
		print_list(&targets, format);
	targets_free(&targets);
	return status;
}

static const struct command_option options[] = {
	OPTION_OUTPUT(&format_text),
	{},
};

static struct command list = {
	.name = "list",
	.summary = "list the caches and the emulated flash devices",
	.usage = "[NAME]",
	.description =
		"The state is active, read-only, suspended, or failing if the device below has\n"
		"refused a block that is still dirty. It is shrunk, replaced, gone or conflict if\n"
		"that is the state of the device below, which the column BELOW shows too.\n",
	.examples = "cflructl list\n"
		    "cflructl list --output json\n",
	.options = options,
	.max_operands = 1,
	.run = run,
};

REGISTER_COMMAND(list);
