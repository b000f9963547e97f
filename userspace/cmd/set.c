// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "device/cache.h"
#include "device/mapper.h"
#include "device/settings.h"
#include "device/state.h"
#include "device/turn.h"

static char **words;
static int nr_words;

static int apply(const struct target *target)
{
	struct pairs settings = {};
	struct cflru_error error;
	int status;
	size_t i;

	if (settings_add_operands(&settings, target->kind, nr_words, words, &error))
		status = fail(EXIT_USAGE, "%s", error.text);
	else
		status = check_not_lost(target);
	for (i = 0; i < settings.count && !status; i++) {
		char *message = format_string("%s %s", settings.list[i].key,
					      settings.list[i].value);

		status = mapper_message(target, message);
		free(message);
	}
	if (!status) {
		warn_if_unsafe(target->name, &settings);
		cache_show_cluster(target->name, &settings);
	}
	pairs_free(&settings);
	return status;
}

static int run(int argc, char **argv)
{
	words = argv + 1;
	nr_words = argc - 1;
	return take_turns(argv[0], apply);
}

static struct command set = {
	.name = "set",
	.summary = "change the settings of a device while it is in use",
	.usage = "NAME KEY=VALUE...",
	.description =
		"The keys of a cache include policy, window, write_cost, mode, max_age, cluster\n"
		"and sequential_cutoff. Cached blocks stay. If one setting is mistyped, none is\n"
		"changed. To keep a change over a reboot, make it in /etc/cflrutab too.\n",
	.examples = "cflructl set data policy=cflru window=25\n"
		    "cflructl set data mode=writethrough\n"
		    "cflructl set data cluster=4M max_age=5m\n"
		    "cflructl set flash timing=off\n",
	.min_operands = 2,
	.max_operands = ANY_NUMBER,
	.run = run,
};

REGISTER_COMMAND(set);
