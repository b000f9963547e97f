// SPDX-License-Identifier: GPL-2.0-only
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "cli/error.h"
#include "config.h"
#include "device.h"
#include "device/block.h"
#include "device/drain.h"
#include "device/mapper.h"
#include "notes.h"

struct root_device root_device_find(void)
{
	struct root_device root = {};
	struct stat top;
	dev_t below;

	if (stat("/", &top) || !major(top.st_dev))
		return root;
	below = block_below_cache(top.st_dev);
	root.mounted = top.st_dev;
	root.cached = below && block_attribute_is(top.st_dev, "dm/name", ROOT_CACHE);
	root.card = root.cached ? below : root.mounted;
	return root;
}

int root_examine(dev_t number, struct tenant *tenant)
{
	char *path = block_path(number);
	u8 head[CFLRU_HEAD_SIZE];
	struct cflru_error error;
	struct volume volume;
	int r, status = volume_open(&volume, path, NULL, VOLUME_LOOK);

	if (!status) {
		r = volume.disk.read(&volume.disk, 0, head, CFLRU_HEAD_BLOCKS);
		if (journal_io_error(r, "read the first blocks", &error) ||
		    tenant_examine(&volume, head, tenant, &error))
			status = volume_fail(&volume, &error, NULL);
	}
	volume_close(&volume);
	free(path);
	return status;
}

int root_turn_journal_off(const struct target *cache, const char *reason)
{
	int status = 0;

	if (target_has_journal(cache))
		status = drain(cache, false) ?: mapper_message(cache, "journal off");
	if (!status)
		note_write(NOTE_REASON, reason);
	return status;
}
