// SPDX-License-Identifier: GPL-2.0-only
#include <libdevmapper.h>

#include "cli/error.h"
#include "cli/interrupt.h"
#include "kernel-log.h"
#include "mapper.h"
#include "module.h"

/* The library's first complaint about a task, for failures that come with no errno. */
static char complaint[256];

static __printf(5, 6) void keep_complaint(int level, const char *file __always_unused,
					  int line __always_unused, int class __always_unused,
					  const char *format, ...)
{
	const int level_mask = 7, error_level = 3;
	va_list args;

	if ((level & level_mask) > error_level || *complaint)
		return;
	va_start(args, format);
	vsnprintf(complaint, sizeof(complaint), format, args);
	va_end(args);
}

/* Nothing can be done without device-mapper, so a failure here ends the program. */
static struct dm_task *new_task(int type, const char *name)
{
	struct dm_task *task;

	dm_log_with_errno_init(keep_complaint);
	*complaint = '\0';
	task = dm_task_create(type);
	if (!task || (name && !dm_task_set_name(task, name)))
		exit(fail(EXIT_FAILURE, "cannot use device-mapper: %s", complaint));
	return task;
}

static int explain(struct dm_task *task, const char *verb, const char *name)
{
	int error = dm_task_get_errno(task);

	if (error)
		return fail_errno(error, "cannot %s %s", verb, name);
	return fail(EXIT_FAILURE, "cannot %s %s: %s", verb, name, complaint);
}

/* Runs and frees @task. */
static int run(struct dm_task *task, const char *verb, const char *name)
{
	int log = kernel_log_open(), status = 0;

	if (!dm_task_run(task)) {
		status = interrupted() && dm_task_get_errno(task) == EINTR ?
				 EXIT_INTERRUPTED :
				 explain(task, verb, name);
		if (status != EXIT_INTERRUPTED)
			kernel_log_show(log);
	}
	kernel_log_close(log);
	dm_task_destroy(task);
	return status;
}

/* The same, and waits for udev to make or remove the node. Without udev, the library does it. */
static int run_with_udev(struct dm_task *task, u16 flags, const char *verb, const char *name)
{
	u32 cookie = 0;
	int status;

	if (!dm_task_set_cookie(task, &cookie, flags)) {
		status = explain(task, verb, name);
		dm_task_destroy(task);
		return status;
	}
	status = run(task, verb, name);
	dm_udev_wait(cookie);
	return status;
}

/* Returns the finished task, or NULL if the device has gone or has no table. */
static struct dm_task *query(int type, const char *name, struct dm_info *info)
{
	struct dm_task *task = new_task(type, name);

	/* Asking a thin pool for its status would otherwise make it commit. */
	dm_task_no_flush(task);
	if (dm_task_run(task) && dm_task_get_info(task, info) && info->exists && info->live_table)
		return task;
	dm_task_destroy(task);
	return NULL;
}

/* Returns -1 for a target that is not ours. */
static int kind_of(const char *type)
{
	int kind;

	for (kind = 0; type && kind < NR_TARGET_KINDS; kind++)
		if (!strcmp(type, target_kind_names[kind]))
			return kind;
	return -1;
}

bool mapper_has_first_version(void)
{
	struct dm_task *task = new_task(DM_DEVICE_LIST_VERSIONS, NULL);
	const struct dm_versions *target = dm_task_run(task) ? dm_task_get_versions(task) : NULL;
	bool first;

	while (target && kind_of(target->name) != TARGET_CACHE)
		target = target->next ? (const void *)target + target->next : NULL;
	first = target && target->version[0] == 1 && !target->version[1];
	dm_task_destroy(task);
	return first;
}

static void add_targets(const char *name, struct dm_task *table, struct dm_task *status,
			const struct dm_info *info, struct targets *targets)
{
	void *table_cursor = NULL, *status_cursor = NULL;

	do {
		char *type, *arguments, *stats;
		uint64_t start, length;
		struct target *target;
		int kind;

		table_cursor = dm_get_next_target(table, table_cursor, &start, &length, &type,
						  &arguments);
		status_cursor = dm_get_next_target(status, status_cursor, &start, &length, &type,
						   &stats);
		kind = kind_of(type);
		if (kind < 0 || !arguments)
			continue;

		target = targets_add(targets, start ? format_string("%s@%llu", name, (u64)start) :
						      need(strdup(name)));
		target->kind = kind;
		target->device = need(strdup(name));
		target->arguments = need(strdup(arguments));
		target->start = start;
		target->length = length;
		target->open_count = info->open_count;
		target->alone = info->target_count == 1;
		target->own = kind == TARGET_CACHE && is_own_uuid(dm_task_get_uuid(status));
		target->read_only = info->read_only;
		target->suspended = info->suspended;
		pairs_parse(&target->stats, stats);
	} while (table_cursor && status_cursor);
}

static bool has_our_target(struct dm_task *status)
{
	void *cursor = NULL;
	uint64_t start, length;
	char *type, *stats;

	do {
		cursor = dm_get_next_target(status, cursor, &start, &length, &type, &stats);
		if (kind_of(type) >= 0)
			return true;
	} while (cursor);
	return false;
}

/* The tables of other targets are not asked for: they can hold keys. */
void mapper_read_device(const char *name, struct targets *targets)
{
	struct dm_task *status, *table;
	struct dm_info info;

	status = query(DM_DEVICE_STATUS, name, &info);
	if (!status)
		return;
	table = has_our_target(status) ? query(DM_DEVICE_TABLE, name, &info) : NULL;
	if (table) {
		add_targets(name, table, status, &info, targets);
		dm_task_destroy(table);
	}
	dm_task_destroy(status);
}

int mapper_read(const char *name, struct targets *targets)
{
	struct dm_names *entry;
	struct dm_task *task;
	int status = module_check();

	if (status)
		return status;
	task = new_task(DM_DEVICE_LIST, NULL);
	entry = dm_task_run(task) ? dm_task_get_names(task) : NULL;
	if (!entry)
		status = explain(task, "list", "the devices");
	for (; entry && entry->dev; entry = entry->next ? (void *)entry + entry->next : NULL)
		mapper_read_device(entry->name, targets);
	dm_task_destroy(task);

	targets_sort(targets);
	return status || !name ? status : targets_select(targets, name);
}

int mapper_check_unused(const char *name)
{
	struct dm_task *task = new_task(DM_DEVICE_INFO, name);
	struct dm_info info;
	bool exists = dm_task_run(task) && dm_task_get_info(task, &info) && info.exists;

	dm_task_destroy(task);
	return exists ? fail(EXIT_BUSY, "there is a device called %s already", name) : 0;
}

void table_print(const struct table *table)
{
	printf("0 %llu %s %s\n", table->length, target_kind_names[table->kind], table->arguments);
}

int mapper_load(const char *name, const struct table *table)
{
	struct dm_task *task = new_task(DM_DEVICE_RELOAD, name);

	if (table->read_only)
		dm_task_set_ro(task);
	if (!dm_task_add_target(task, 0, table->length, target_kind_names[table->kind],
				table->arguments))
		need(NULL);
	return run(task, "load the table of", name);
}

int mapper_clear(const char *name)
{
	return run(new_task(DM_DEVICE_CLEAR, name), "clear the new table of", name);
}

int mapper_suspend(const char *name)
{
	struct dm_task *task = new_task(DM_DEVICE_SUSPEND, name);

	/* The data stays as it is, so a file system above need not be frozen. */
	dm_task_skip_lockfs(task);
	return run(task, "suspend", name);
}

int mapper_resume(const char *name)
{
	return run_with_udev(new_task(DM_DEVICE_RESUME, name), 0, "resume", name);
}

int mapper_remove(const char *name)
{
	struct dm_task *task = new_task(DM_DEVICE_REMOVE, name);

	/* udev opens a device for a moment after each change to it. */
	dm_task_retry_remove(task);
	return run_with_udev(task, 0, "remove", name);
}

int mapper_remove_later(const char *name)
{
	struct dm_task *task = new_task(DM_DEVICE_REMOVE, name);

	/* The node must stay until udev hears that the device has gone. */
	dm_task_deferred_remove(task);
	return run_with_udev(task, DM_UDEV_DISABLE_LIBRARY_FALLBACK, "remove", name);
}

int mapper_create(const char *name, const char *uuid, const struct table *table)
{
	struct dm_task *task = new_task(DM_DEVICE_CREATE, name);
	int status;

	if (uuid && !dm_task_set_uuid(task, uuid))
		need(NULL);
	catch_interrupts();
	status = run(task, "create", name);
	if (status)
		return status;
	status = mapper_load(name, table) ?: mapper_resume(name);
	if (status)
		mapper_remove(name);
	return status;
}

int mapper_message(const struct target *target, const char *message)
{
	struct dm_task *task = new_task(DM_DEVICE_TARGET_MSG, target->device);
	char verb[128];

	if (!dm_task_set_sector(task, target->start) || !dm_task_set_message(task, message))
		need(NULL);
	snprintf(verb, sizeof(verb), "carry out '%s' on", message);
	return run(task, verb, target->name);
}
