// SPDX-License-Identifier: GPL-2.0-only
#include <dirent.h>
#include <unistd.h>

#include "cli/error.h"
#include "cli/parse.h"
#include "cli/progress.h"
#include "device/mapper.h"
#include "sample.h"

#define DEBUGFS "/sys/kernel/debug"
#define DEFAULT_ENDURANCE 3000
#define MIN_INTERVAL 0.01
#define MAX_STATS 16384

int sampler_set_endurance(struct sampler *sampler, const char *text)
{
	struct cflru_error error;

	sampler->endurance = DEFAULT_ENDURANCE;
	if (text && cflru_parse_u32("--endurance", text, 1, U32_MAX, &sampler->endurance, &error))
		return fail(EXIT_USAGE, "%s", error.text);
	return 0;
}

int parse_repeats(const char *interval_text, double *interval, const char *count_text, u64 *count)
{
	struct cflru_error error;

	if ((interval_text && parse_seconds("interval", interval_text, interval, &error)) ||
	    (count_text && cflru_parse_u64("count", count_text, 1, U64_MAX, count, &error)))
		return fail(EXIT_USAGE, "%s", error.text);
	if (interval_text && *interval < MIN_INTERVAL)
		return fail(EXIT_USAGE, "Invalid interval '%s': the shortest is %g seconds",
			    interval_text, MIN_INTERVAL);
	return 0;
}

/* A device that is being removed has no file, or one that fails to read, and is passed over. */
static int read_stats(const char *path, const char *name, struct targets *targets)
{
	FILE *file = fopen(path, "re");
	struct target *target;
	char text[MAX_STATS];
	size_t length;

	if (!file)
		return errno == EACCES ? fail_errno(errno, "%s", path) : 0;
	length = fread(text, 1, sizeof(text) - 1, file);
	fclose(file);
	if (!length)
		return 0;
	text[length] = '\0';

	target = targets_add(targets, need(strdup(name)));
	if (!pairs_parse(&target->stats, text))
		return fail(EXIT_FAILURE, "%s: the last key has no value", path);
	target->kind = pairs_get(&target->stats, "host_writes") ? TARGET_NAND : TARGET_CACHE;
	return 0;
}

static int explain_missing(const char *root, int error)
{
	int status = fail_errno(error, "%s/dm-cflru", root);

	if (error == EACCES)
		notice("debugfs is for root: run this with sudo");
	else
		notice("run 'modprobe dm-cflru' and 'mount -t debugfs none %s'", root);
	return status;
}

static int read_debugfs(const char *root, struct targets *targets)
{
	char *top = format_string("%s/dm-cflru", root);
	DIR *directory = opendir(top);
	int status = directory ? 0 : explain_missing(root, errno);
	const struct dirent *entry;

	while (directory && !status && (entry = readdir(directory))) {
		char *path = format_string("%s/%s/stats", top, entry->d_name);

		status = read_stats(path, entry->d_name, targets);
		free(path);
	}
	if (directory)
		closedir(directory);
	free(top);
	targets_sort(targets);
	return status;
}

static int read_targets(const struct sampler *sampler, struct targets *targets)
{
	const char *name = sampler->name;
	int status;

	if (!sampler->debugfs && access(DEBUGFS "/dm-cflru", R_OK))
		return mapper_read(name, targets);
	status = read_debugfs(sampler->debugfs ?: DEBUGFS, targets);
	if (status || !name)
		return status;
	if (sampler->debugfs || targets_find(targets, target_name(name)))
		return targets_select(targets, name);

	/* debugfs learns of a rename only when device-mapper is asked. */
	targets_free(targets);
	return mapper_read(name, targets);
}

int sampler_next(struct sampler *sampler)
{
	double time = monotonic_seconds();

	targets_free(&sampler->before);
	swap(sampler->before, sampler->now);
	sampler->seconds = sampler->taken_at > 0 ? time - sampler->taken_at : 0;
	sampler->taken_at = time;
	return read_targets(sampler, &sampler->now);
}

void sampler_free(struct sampler *sampler)
{
	targets_free(&sampler->now);
	targets_free(&sampler->before);
}
