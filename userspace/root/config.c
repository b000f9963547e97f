// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "cli/outfile.h"
#include "cli/utf8.h"
#include "config.h"
#include "device/settings.h"
#include "directory/config.h"

#define BLANKS " \t\r\n"

static int set_key(void *target, const char *key, const char *value, struct cflru_error *error)
{
	struct root_config *config = target;

	if (!strcmp(key, "size"))
		return parse_cache_size(key, value, &config->size, error);
	if (!strcmp(key, "uuid")) {
		if (strlen(value) >= sizeof(config->uuid))
			return cflru_refuse(error, "Invalid uuid '%.60s'", value);
		snprintf(config->uuid, sizeof(config->uuid), "%s", value);
		return 0;
	}
	if (!strcmp(key, "cut_ext4_journal")) {
		config->cut_ext4_journal = !strcmp(value, "on");
		if (!config->cut_ext4_journal && strcmp(value, "off") != 0)
			return cflru_refuse(error, "Invalid %s '%.40s': expected on or off", key,
					    value);
		return 0;
	}
	if (!strcmp(key, "journal"))
		return cflru_refuse(error, "Root's cache always has a journal");
	if (!strcmp(key, "mode") && !strcmp(value, "unsafe"))
		return cflru_refuse(error, "In mode unsafe, a power cut could ruin the system");
	return settings_add(&config->settings, TARGET_CACHE, key, value, error);
}

static int parse_line(char *line, struct root_config *config, struct cflru_error *error)
{
	const char *word, *extra;
	char *rest;

	if (!strncmp(line, UTF8_BOM, strlen(UTF8_BOM)))
		line += strlen(UTF8_BOM);
	*strchrnul(line, '#') = '\0';
	word = strtok_r(line, BLANKS, &rest);
	extra = word ? strtok_r(NULL, BLANKS, &rest) : NULL;
	if (extra)
		return cflru_refuse(error, "Unexpected '%.40s': expected one KEY=VALUE", extra);
	return word ? parse_setting(word, set_key, config, error) : 0;
}

static int read_lines(FILE *file, const char *path, struct root_config *config)
{
	struct cflru_error error;
	unsigned int number = 0;
	char *line = NULL;
	ssize_t length;
	size_t size;
	int r = 0;

	while (!r && (length = getline(&line, &size, file)) > 0) {
		number++;
		if (memchr(line, '\0', length))
			r = cflru_refuse(&error, "A NUL byte: save it as UTF-8, not UTF-16");
		else
			r = parse_line(line, config, &error);
	}
	free(line);
	if (r)
		return fail(EXIT_FAILURE, "%s:%u: %s", path, number, error.text);
	return ferror(file) ? fail_errno(errno, "%s", path) : 0;
}

int root_config_read(const char *path, struct root_config *config)
{
	FILE *file = fopen(path, "re");
	int status;

	*config = (struct root_config){};
	if (!file)
		return fail_errno(errno, "%s", path);
	status = read_lines(file, path, config);
	fclose(file);
	if (!status && (!*config->uuid || (!config->size.blocks && !config->size.ppb)))
		return fail(EXIT_FAILURE, "%s lacks its uuid or its size", path);
	return status;
}

int root_config_save(const char *path, const struct root_config *config)
{
	const u64 kib = config->size.blocks * (CFLRU_BLOCK_SIZE >> 10);
	struct outfile out;
	int status = outfile_open(&out, path);

	if (status)
		return status;
	fputs("# From 'cflructl root enable'. 'cflructl root disable' is the way to remove it.\n"
	      "# After a change, run 'update-initramfs -u -k all' and reboot.\n",
	      out.file);
	fprintf(out.file, "uuid=%s\n", config->uuid);
	fprintf(out.file, "size=%llu%c\n", kib % 1024 ? kib : kib / 1024, kib % 1024 ? 'K' : 'M');
	fprintf(out.file, "cut_ext4_journal=%s\n", config->cut_ext4_journal ? "on" : "off");
	for (size_t i = 0; i < config->settings.count; i++)
		fprintf(out.file, "%s=%s\n", config->settings.list[i].key,
			config->settings.list[i].value);
	return outfile_close(&out, 0);
}

u32 root_max_loss(const struct pairs *settings)
{
	const char *max_age = pairs_get(settings, "max_age");
	struct cflru_config config;
	struct cflru_error ignored;

	if (pairs_has(settings, "mode", "unsafe"))
		return U32_MAX;
	if (!pairs_has(settings, "mode", "delayed"))
		return 0;
	cflru_config_init(&config);
	if (max_age)
		cflru_config_set(&config, "max_age", max_age, &ignored);
	return config.max_age ?: U32_MAX;
}
