// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "device/cache.h"
#include "device/drain.h"
#include "device/mapper.h"
#include "device/settings.h"
#include "device/stall.h"
#include "device/state.h"
#include "device/turn.h"

static char **words;
static int nr_words;

/* Finds the mistakes that concern the journal, before any setting is changed. */
static int check_journal(const struct target *target, const struct pairs *settings)
{
	bool off = pairs_has(settings, "journal", "off");

	if (pairs_get(settings, "journal") && !off)
		return fail(EXIT_USAGE,
			    "a running cache takes only journal=off; create finds a journal");
	if (pairs_has(settings, "mode", "delayed") && (off || !target_has_journal(target)))
		return fail(EXIT_FAILURE,
			    "%s: mode delayed needs a journal: see 'cflructl journal format'",
			    target->name);
	return 0;
}

/* What delayed mode can lose depends on two settings, of which one may have been left as it was. */
static void warn_of_new_mode(const struct target *target, const struct pairs *settings)
{
	struct targets now = {};

	if ((pairs_get(settings, "mode") || pairs_get(settings, "max_age")) &&
	    !mapper_read(target->name, &now))
		warn_of_mode(target->name, &now.list->stats);
	targets_free(&now);
}

static int apply(const struct target *target)
{
	struct pairs settings = {};
	struct cflru_error error;
	int status;
	size_t i;

	if (settings_add_operands(&settings, target->kind, nr_words, words, &error))
		status = fail(EXIT_USAGE, "%s", error.text);
	else
		status = check_not_lost(target) ?: check_journal(target, &settings);

	/* The message would do this too, but with no progress bar, and it cannot be interrupted. */
	if (!status && pairs_get(&settings, "journal") && target_has_journal(target))
		status = drain(target, false);
	for (i = 0; i < settings.count && !status; i++) {
		char *message = format_string("%s %s", settings.list[i].key,
					      settings.list[i].value);

		status = mapper_message(target, message);
		free(message);
	}
	if (!status) {
		warn_of_new_mode(target, &settings);
		warn_of_stalls(target->name, pairs_get(&settings, "policy"),
			       pairs_number(&target->stats, "capacity"));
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
		"changed. To keep a change over a reboot, make it in /etc/cflrutab too.\n"
		"journal=off writes everything back, and goes on without the journal. In\n"
		"mode=delayed a crash loses the last max_age seconds of writes, even synced ones.\n",
	.examples = "cflructl set data policy=cflru window=25\n"
		    "cflructl set data mode=writethrough\n"
		    "cflructl set data cluster=4M max_age=5m\n"
		    "cflructl set flash timing=off\n",
	.min_operands = 2,
	.max_operands = ANY_NUMBER,
	.run = run,
};

REGISTER_COMMAND(set);
