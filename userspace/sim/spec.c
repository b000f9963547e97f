// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "cli/parse.h"
#include "journal/actions.h"
#include "opt.h"
#include "spec.h"

/* Known by its address, so that no key that is typed can pass for it. */
static const char name_key[] = "name";

/* The simulator has no use for these keys of the cache, and must not seem to obey them. */
static bool is_for_the_kernel(const char *key)
{
	return !strcmp(key, "mode") || !strcmp(key, "max_age") || !strcmp(key, "latency") ||
	       !strcmp(key, "flush_on_close") || !strcmp(key, "journal");
}

static int set_name(struct sim_spec *spec, const char *name, struct cflru_error *error)
{
	size_t used;

	if (!strcmp(name, "none")) {
		spec->kind = SIM_UNCACHED;
	} else if (!strcmp(name, "opt") || !strcmp(name, "floor")) {
		spec->kind = strcmp(name, "opt") ? SIM_FLOOR : SIM_OPT;
		spec->bypass = spec->kind == SIM_FLOOR;
		spec->config.params.policy = &sim_policy_opt;
	} else if (cflru_config_set(&spec->config, "policy", name, error)) {
		used = strlen(error->text);
		snprintf(error->text + used, sizeof(error->text) - used, " opt floor none");
		return -EINVAL;
	}
	return 0;
}

static int set_policy_key(void *target, const char *key, const char *value,
			  struct cflru_error *error)
{
	struct sim_spec *spec = target;

	if (key == name_key)
		return set_name(spec, value, error);
	if (spec->kind == SIM_KERNEL && !strcmp(key, "journal"))
		return parse_journal_size(key, value, &spec->journal_blocks, error);
	if (spec->kind == SIM_KERNEL && !strcmp(key, "mode") &&
	    (!strcmp(value, "writeback") || !strcmp(value, "delayed")))
		return cflru_config_set(&spec->config, key, value, error);
	if (spec->kind == SIM_FLOOR || spec->kind == SIM_UNCACHED || !strcmp(key, "policy") ||
	    is_for_the_kernel(key))
		return cflru_refuse(error, "'%.60s' cannot take the key '%.40s'", spec->text, key);
	if (spec->kind == SIM_OPT && !strcmp(key, "bypass"))
		return cflru_parse_u32(key, value, 0, 1, &spec->bypass, error);
	if (spec->kind == SIM_OPT && !strcmp(key, "pieces"))
		return cflru_parse_u32(key, value, 1, U32_MAX, &spec->pieces, error);
	if (!strcmp(key, "history")) {
		spec->whole_history = !strcmp(value, "all");
		if (spec->whole_history)
			return 0;
	}
	return cflru_config_set(&spec->config, key, value, error);
}

/* @pairs may be NULL. */
static int add_spec(struct sim_specs *specs, const char *name, const char *pairs, u32 write_cost,
		    struct cflru_error *error)
{
	struct sim_spec *spec;

	specs->items = need(reallocarray(specs->items, specs->count + 1, sizeof(*spec)));
	spec = &specs->items[specs->count++];
	*spec = (struct sim_spec){
		.text = format_string("%s%s%s", name, pairs ? ":" : "", pairs ?: ""),
		.pieces = 1,
	};
	cflru_config_init(&spec->config);
	spec->config.params.write_cost = write_cost;

	if (parse_named_settings(name_key, spec->text, set_policy_key, spec, error))
		return -EINVAL;
	if (spec->config.mode == CFLRU_DELAYED && !spec->journal_blocks)
		return cflru_refuse(error, "'%.60s' needs a journal, as in journal=32M",
				    spec->text);
	return 0;
}

static int add_item(struct sim_specs *specs, char *item, u32 write_cost, struct cflru_error *error)
{
	const char *name = strsep(&item, ":");
	const struct cflru_policy_type *const *type;
	bool all = !strcmp(name, "all");
	int r = 0;

	if (!all && strcmp(name, "kernel") != 0)
		return add_spec(specs, name, item, write_cost, error);

	for (type = cflru_policies; *type && !r; type++)
		r = add_spec(specs, (*type)->name, item, write_cost, error);
	if (r || !all)
		return r;
	return add_spec(specs, "opt", item, write_cost, error) ?:
		       add_spec(specs, "floor", NULL, write_cost, error);
}

int sim_specs_add(struct sim_specs *specs, const char *list, u32 write_cost,
		  struct cflru_error *error)
{
	char *copy = need(strdup(list)), *rest = copy;
	int r = 0;

	while (rest && !r)
		r = add_item(specs, strsep(&rest, ","), write_cost, error);
	free(copy);
	return r;
}

void sim_specs_exit(struct sim_specs *specs)
{
	while (specs->count)
		free(specs->items[--specs->count].text);
	free(specs->items);
	specs->items = NULL;
}

bool sim_specs_have_journal(const struct sim_specs *specs)
{
	size_t i;

	for (i = 0; i < specs->count; i++)
		if (specs->items[i].journal_blocks)
			return true;
	return false;
}

static int set_nand_key(void *target, const char *key, const char *value, struct cflru_error *error)
{
	struct sim_nand *nand = target;
	u64 bytes;

	if (strcmp(key, "size") != 0)
		return cflru_nand_config_set(&nand->config, key, value, error);
	if (parse_bytes(key, value, &bytes, error))
		return -EINVAL;
	nand->size = bytes >> CFLRU_BLOCK_SHIFT;
	if (!nand->size)
		return cflru_refuse(error, "Invalid size '%.40s': expected bytes, as in 8G", value);
	return 0;
}

int sim_parse_nand(const char *text, struct sim_nand *nand, struct cflru_error *error)
{
	nand->size = 0;
	cflru_nand_config_init(&nand->config);
	return set_nand_key(nand, "start", "aged", error) ?:
		       parse_named_settings("profile", text, set_nand_key, nand, error);
}
