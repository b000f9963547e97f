// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "devices.h"

static int add_new(struct trace_devices *devices, const char *name)
{
	char **slot = &devices->names[devices->count];
	ENTRY *entry;

	if (devices->count == TRACE_MAX_DEVICES)
		return -1;
	*slot = need(strdup(name));
	if (!devices->count && !hcreate_r(2UL * TRACE_MAX_DEVICES, &devices->table))
		need(NULL);
	/* The table has room for all. */
	hsearch_r((ENTRY){ *slot, slot }, ENTER, &entry, &devices->table);
	devices->last = devices->count++;
	return (int)devices->last;
}

int trace_devices_add(struct trace_devices *devices, char *name)
{
	ENTRY wanted = { .key = name }, *entry;

	if (!devices->count)
		return add_new(devices, name);
	if (strcmp(devices->names[devices->last], name) != 0) {
		if (!hsearch_r(wanted, FIND, &entry, &devices->table))
			return add_new(devices, name);
		devices->last = (char **)entry->data - devices->names;
	}
	return (int)devices->last;
}

void trace_devices_free(struct trace_devices *devices)
{
	hdestroy_r(&devices->table);
	for (u32 i = 0; i < devices->count; i++)
		free(devices->names[i]);
}
