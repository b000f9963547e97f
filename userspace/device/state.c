// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "state.h"

static const struct {
	const char *name;
	const char *news;
} states[NR_DEVICE_STATES] = {
	[DEVICE_OK] = { "ok", NULL },
	[DEVICE_GROWN] = { "grown", "has grown; 'cflructl resize' makes the cache follow it" },
	[DEVICE_READ_ONLY] = { "read-only", "has become read-only, so new writes fail" },
	[DEVICE_SHRUNK] = { "shrunk", "has shrunk; grow it again, or create the cache anew" },
	[DEVICE_REPLACED] = { "replaced", "no longer holds the same medium, so all I/O fails" },
	[DEVICE_GONE] = { "gone", "is gone, so all I/O fails" },
	[DEVICE_CONFLICT] = { "conflict", "is not as its journal left it, so all I/O fails" },
};

const char *device_state_name(enum device_state state)
{
	return states[state].name;
}

enum device_state device_state(const struct target *target)
{
	const char *name = pairs_get(&target->stats, "device_state");
	int state;

	for (state = 0; name && state < NR_DEVICE_STATES; state++)
		if (!strcmp(name, states[state].name))
			return state;
	return DEVICE_OK;
}

bool device_is_lost(const struct target *target)
{
	return device_state(target) >= DEVICE_REPLACED;
}

void explain_journal(const struct target *target)
{
	if (device_state(target) == DEVICE_CONFLICT ||
	    pairs_has(&target->stats, "journal", "sealed") ||
	    pairs_has(&target->stats, "journal", "failing"))
		notice("%s: after removal, 'cflructl journal recover' restores what was committed",
		       target->name);
}

void explain_device_state(const struct target *target)
{
	const char *news = states[device_state(target)].news, *name = target->name;
	u64 dirty = pairs_number(&target->stats, "dirty");

	if (news)
		notice("%s: its device %s", name, news);
	if (!device_is_lost(target))
		return;
	if (dirty)
		notice("%s: %llu blocks can never be written back; remove it with --force", name,
		       dirty);
	else
		notice("%s: no block was dirty; unmount it, and run 'cflructl remove %s'", name,
		       name);
	explain_journal(target);
}

int check_not_lost(const struct target *target)
{
	if (!device_is_lost(target))
		return 0;
	explain_device_state(target);
	return pairs_number(&target->stats, "dirty") ? EXIT_DIRTY : EXIT_FAILURE;
}

void warn_of_states(const struct targets *targets)
{
	size_t i;

	for (i = 0; i < targets->count; i++) {
		warn_of_mode(targets->list[i].name, &targets->list[i].stats);
		explain_device_state(&targets->list[i]);
	}
}
