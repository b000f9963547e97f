// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "cli/suggest.h"
#include "directory/config.h"
#include "target.h"

#define MAPPER "/dev/mapper/"

const char *const target_kind_names[] = {
	[TARGET_CACHE] = "cflru",
	[TARGET_NAND] = "nandemu",
};

struct target *targets_add(struct targets *targets, char *name)
{
	struct target *target;

	targets->list = need(reallocarray(targets->list, targets->count + 1, sizeof(*target)));
	target = memset(&targets->list[targets->count++], 0, sizeof(*target));
	target->name = name;
	return target;
}

const struct target *targets_find(const struct targets *targets, const char *name)
{
	size_t i;

	for (i = 0; i < targets->count; i++)
		if (!strcmp(targets->list[i].name, name))
			return &targets->list[i];
	return NULL;
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(((const struct target *)a)->name, ((const struct target *)b)->name);
}

void targets_sort(struct targets *targets)
{
	if (targets->count)
		qsort(targets->list, targets->count, sizeof(*targets->list), compare_names);
}

static void truncate_list(struct targets *targets, size_t count)
{
	while (targets->count > count) {
		struct target *target = &targets->list[--targets->count];

		free(target->name);
		free(target->device);
		free(target->arguments);
		pairs_free(&target->stats);
	}
}

void targets_free(struct targets *targets)
{
	truncate_list(targets, 0);
	free(targets->list);
	targets->list = NULL;
}

const char *target_name(const char *operand)
{
	return strncmp(operand, MAPPER, strlen(MAPPER)) ? operand : operand + strlen(MAPPER);
}

int targets_select(struct targets *targets, const char *name)
{
	struct suggestion guess = { .typed = target_name(name) };
	size_t i;

	for (i = 0; i < targets->count; i++) {
		if (!strcmp(targets->list[i].name, guess.typed)) {
			swap(targets->list[0], targets->list[i]);
			truncate_list(targets, 1);
			return 0;
		}
		suggestion_offer(&guess, targets->list[i].name);
	}
	if (guess.best)
		return fail(EXIT_NOT_FOUND, "there is no device '%s'; did you mean '%s'?", name,
			    guess.best);
	return fail(EXIT_NOT_FOUND, "there is no cflru or nandemu device '%s'; see 'cflructl list'",
		    name);
}

static void warn_of_delay(const char *name, const struct pairs *settings)
{
	const char *max_age = pairs_get(settings, "max_age");
	struct cflru_config config;
	struct cflru_error ignored;

	cflru_config_init(&config);
	if (max_age)
		cflru_config_set(&config, "max_age", max_age, &ignored);
	if (config.max_age)
		notice("%s: mode delayed: a crash can lose the last %u seconds, even synced writes",
		       name, config.max_age);
	else
		notice("%s: mode delayed: a crash can lose writes of any age, even synced ones",
		       name);
}

void warn_of_mode(const char *name, const struct pairs *settings)
{
	if (pairs_has(settings, "mode", "unsafe"))
		notice("%s: mode unsafe ignores flushes: a crash or power cut can corrupt its data",
		       name);
	else if (pairs_has(settings, "mode", "delayed"))
		warn_of_delay(name, settings);
}

bool target_has_journal(const struct target *target)
{
	return pairs_number(&target->stats, "journal_blocks");
}

bool is_own_uuid(const char *uuid)
{
	return uuid && !strncmp(uuid, OWN_UUID_PREFIX, strlen(OWN_UUID_PREFIX));
}
