// SPDX-License-Identifier: GPL-2.0-only
#include "block.h"
#include "cli/error.h"
#include "defaults.h"
#include "ram.h"
#include "stall.h"
#include "target.h"

/* Documentation/saving-flash.md has the measurements behind this. */
static const char *choose_cluster(const char *name, const struct hardware *hardware)
{
	if (hardware->page_mapped) {
		notice("%s: chose cluster=0: the device is %s, where clustering can add writes",
		       name, hardware->kind);
		return "0";
	}
	notice("%s: chose cluster=auto: the device is %s, and simple flash gains by clusters", name,
	       hardware->kind);
	return "auto";
}

static void choose_mode(const char *name, const char *type, struct pairs *settings)
{
	const char *given = pairs_get(settings, "mode");

	if (!given) {
		notice("%s: chose mode=writethrough: sync sends no flush on %s", name, type);
		pairs_set(settings, "mode", "writethrough");
	} else if (!strcmp(given, "writeback")) {
		notice("%s: sync sends no flush on %s: run 'cflructl flush %s' after it", name,
		       type, name);
	}
}

/* No cache is larger than its device. */
static u64 planned_blocks(const struct cache_plan *plan, const struct survey *survey)
{
	u64 blocks = cache_size_blocks(&plan->size, ram_blocks());

	if (!survey)
		return blocks;
	return min(blocks, DIV_ROUND_UP(block_number(survey->number, "size"), BLOCK_SECTORS));
}

struct pairs settings_with_defaults(const struct cache_plan *plan, const struct survey *survey)
{
	const struct pairs *given = &plan->settings;
	struct pairs settings = {};
	const char *cluster = "auto";
	size_t i;

	if (survey && !pairs_get(given, "cluster"))
		cluster = choose_cluster(plan->name, &survey->hardware);

	/* Scripts may rely on the order: these two come first, and newer defaults last. */
	pairs_set(&settings, "policy", "frugal");
	pairs_set(&settings, "cluster", cluster);
	for (i = 0; i < given->count; i++)
		pairs_set(&settings, given->list[i].key, given->list[i].value);
	if (!pairs_get(given, "flush_on_close"))
		pairs_set(&settings, "flush_on_close", "on");
	if (survey && !plan->read_only && content_syncs_without_flush(&survey->content))
		choose_mode(plan->name, survey->content.type, &settings);
	warn_of_stalls(plan->name, pairs_get(&settings, "policy"), planned_blocks(plan, survey));
	return settings;
}
