// SPDX-License-Identifier: GPL-2.0-only
#include "boot-setting.h"
#include "cli/error.h"

void read_boot_setting(const char *path, const char *prefix, char **value)
{
	FILE *file = fopen(path, "re");
	char *line = NULL, *word, *rest;
	size_t size;

	while (file && getline(&line, &size, file) > 0) {
		word = strtok_r(line, " \t\n", &rest);
		for (; word && *word != '#'; word = strtok_r(NULL, " \t\n", &rest)) {
			if (strncmp(word, prefix, strlen(prefix)) != 0)
				continue;
			word += strlen(prefix);
			word += strspn(word, "\"'");
			free(*value);
			*value = need(strndup(word, strcspn(word, "\"'")));
		}
	}
	free(line);
	if (file)
		fclose(file);
}
