// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <sys/ioctl.h>

#include "disk.h"
#include "dm.h"
#include "util.h"

#define MAPPER "/dev/" DM_DIR "/"

static struct {
	struct dm_ioctl header;
	char data[3072]; /* under a page, or the kernel would warn when its copy is made to fail */
} request;

static void prepare(const char *name, u32 flags)
{
	memset(&request, 0, sizeof(request));
	request.header.version[0] = DM_VERSION_MAJOR;
	request.header.data_size = sizeof(request);
	request.header.data_start = sizeof(request.header);
	request.header.flags = flags;
	snprintf(request.header.name, sizeof(request.header.name), "%s", name);
}

static int submit(unsigned long command)
{
	static int control = -1;

	if (control < 0)
		control = open(MAPPER DM_CONTROL_NODE, O_RDWR);
	if (control < 0)
		err(EXIT_BROKEN, MAPPER DM_CONTROL_NODE);
	return ioctl(control, command, &request) ? errno : 0;
}

int dm_load(const char *name, const struct dm_segment *segments, u32 count)
{
	struct {
		struct dm_target_spec spec;
		char args[sizeof(segments->args)];
	} *targets = (void *)request.data;
	u64 start = 0;
	u32 i;

	if (count > sizeof(request.data) / sizeof(*targets))
		return E2BIG;

	prepare(name, 0);
	request.header.target_count = count;
	for (i = 0; i < count; i++) {
		struct dm_target_spec *spec = &targets[i].spec;

		spec->sector_start = start;
		spec->length = segments[i].sectors;
		spec->next = sizeof(*targets);
		snprintf(spec->target_type, sizeof(spec->target_type), "%s", segments[i].target);
		memcpy(targets[i].args, segments[i].args, sizeof(targets[i].args));
		start += spec->length;
	}
	return submit(DM_TABLE_LOAD);
}

int dm_resume(const char *name, u32 flags)
{
	prepare(name, flags);
	return submit(DM_DEV_SUSPEND);
}

int dm_message(const char *name, const char *format, ...)
{
	struct dm_target_msg *message = (void *)request.data;
	va_list args;

	prepare(name, 0);
	va_start(args, format);
	vsnprintf(message->message, sizeof(request.data) - sizeof(*message), format, args);
	va_end(args);
	return submit(DM_TARGET_MSG);
}

const char *dm_table_args(const char *name)
{
	prepare(name, DM_STATUS_TABLE_FLAG);
	if (submit(DM_TABLE_STATUS))
		err(EXIT_WRONG, "table of %s", name);
	return request.data + sizeof(struct dm_target_spec);
}

int dm_open(const char *name)
{
	char path[sizeof(MAPPER) + DM_NAME_LEN];

	snprintf(path, sizeof(path), MAPPER "%s", name);
	return disk_open(path);
}
