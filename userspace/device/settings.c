// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "cli/parse.h"
#include "cli/suggest.h"
#include "directory/config.h"
#include "journal.h"
#include "nand/config.h"
#include "settings.h"

#define MAX_NAME 64

static void suggest_key(const char *key, struct cflru_error *error)
{
	struct suggestion guess = { .typed = key };
	const struct cflru_key *known;

	for (known = cflru_config_keys; known->name; known++)
		suggestion_offer(&guess, known->name);
	if (guess.best)
		cflru_refuse(error, "Unknown key '%.40s'; did you mean '%s'?", key, guess.best);
}

static int check_cache_setting(const char *key, const char *value, struct cflru_error *error)
{
	struct cflru_config config;
	int r;

	if (!strcmp(key, "journal"))
		return check_journal_setting(value, error);
	cflru_config_init(&config);
	r = cflru_config_set(&config, key, value, error);
	if (r == -ENOENT)
		suggest_key(key, error);
	return r;
}

static int check_nand_setting(const char *key, const char *value, struct cflru_error *error)
{
	struct cflru_nand_config config;

	cflru_nand_config_init(&config);
	return cflru_nand_config_set(&config, key, value, error);
}

int settings_add(struct pairs *settings, enum target_kind kind, const char *key, const char *value,
		 struct cflru_error *error)
{
	if (kind == TARGET_CACHE ? check_cache_setting(key, value, error) :
				   check_nand_setting(key, value, error))
		return -EINVAL;
	pairs_set(settings, key, value);
	return 0;
}

static int add_cache_setting(void *settings, const char *key, const char *value,
			     struct cflru_error *error)
{
	return settings_add(settings, TARGET_CACHE, key, value, error);
}

static int add_nand_setting(void *settings, const char *key, const char *value,
			    struct cflru_error *error)
{
	return settings_add(settings, TARGET_NAND, key, value, error);
}

int settings_add_word(struct pairs *settings, enum target_kind kind, const char *word,
		      struct cflru_error *error)
{
	return parse_setting(word, kind == TARGET_CACHE ? add_cache_setting : add_nand_setting,
			     settings, error);
}

int settings_add_policy(struct pairs *settings, const char *policy, struct cflru_error *error)
{
	return parse_named_settings("policy", policy, add_cache_setting, settings, error);
}

int settings_add_operands(struct pairs *settings, enum target_kind kind, int argc, char **argv,
			  struct cflru_error *error)
{
	int i, r = 0;

	for (i = 0; i < argc && !r; i++) {
		const char *word = argv[i];

		if (strchr(word, '=') || i + 1 == argc)
			r = settings_add_word(settings, kind, word, error);
		else
			r = settings_add(settings, kind, word, argv[++i], error);
	}
	return r;
}

char *settings_format(const struct pairs *settings)
{
	char *words = pairs_format(settings, ' ');
	char *text = format_string("%zu%s", 2 * settings->count, words);

	free(words);
	return text;
}

int check_device_name(const char *name, struct cflru_error *error)
{
	static const char allowed[] =
		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-";

	if (!strcmp(name, "control"))
		return cflru_refuse(error, "Invalid name 'control': device-mapper uses it itself");
	if (!*name || strchr(".-", *name) || name[strspn(name, allowed)] || strlen(name) > MAX_NAME)
		return cflru_refuse(error, "Invalid name '%.40s': expected 1 to %d of %s", name,
				    MAX_NAME, "A-Z a-z 0-9 _ . -, with no . or - first");
	return 0;
}
