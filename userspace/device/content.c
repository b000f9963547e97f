// SPDX-License-Identifier: GPL-2.0-only
#include <blkid.h>
#include <endian.h>
#include <fcntl.h>
#include <unistd.h>

#include "block.h"
#include "cli/error.h"
#include "content.h"

/* The place of num_devices in the superblock. libblkid does not report it. */
#define BTRFS_DEVICE_COUNT (0x10000 + 0x88)

/*
 * In Linux 6.12, the sync_fs() of these is missing or sends no flush. The ext4
 * driver does send one for ext2, but which driver will mount it is not known.
 */
static const char *const no_flush_on_sync[] = {
	"vfat", "exfat", "ntfs", "udf",	 "ext2",  "jfs", "minix",
	"hfs",	"hpfs",	 "ufs",	 "sysv", "xenix", "bfs",
};

bool content_syncs_without_flush(const struct content *content)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(no_flush_on_sync); i++)
		if (!strcmp(content->type, no_flush_on_sync[i]))
			return true;
	return false;
}

static const char *value_of(blkid_probe probe, const char *key)
{
	const char *value;

	return blkid_probe_lookup_value(probe, key, &value, NULL) ? "" : value;
}

static bool btrfs_has_several_devices(int fd)
{
	u64 count;

	return pread(fd, &count, sizeof(count), BTRFS_DEVICE_COUNT) == sizeof(count) &&
	       le64toh(count) > 1;
}

static void read_content(int fd, struct content *content)
{
	blkid_probe probe = need(blkid_new_probe());

	blkid_probe_set_superblocks_flags(probe, BLKID_SUBLKS_TYPE | BLKID_SUBLKS_USAGE);
	blkid_probe_enable_partitions(probe, true);
	if (!blkid_probe_set_device(probe, fd, 0, 0) && !blkid_do_safeprobe(probe)) {
		snprintf(content->type, sizeof(content->type), "%s", value_of(probe, "TYPE"));

		/* The boot sector of some file systems looks like a partition table. */
		content->partitioned = *value_of(probe, "PTTYPE") && !*content->type;
		content->member = !strcmp(value_of(probe, "USAGE"), "raid") ||
				  (!strcmp(content->type, "btrfs") &&
				   btrfs_has_several_devices(fd));
	}
	blkid_free_probe(probe);
}

struct content content_probe(const char *path, dev_t number)
{
	struct content content = {};
	int fd;

	if (block_number(number, "dm/suspended")) {
		notice("cannot see what %s holds: it is suspended", path);
		return content;
	}
	fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0) {
		fail_errno(errno, "cannot see what %s holds", path);
		return content;
	}

	/* A running cache writes past the device's page cache, so pages there go stale. */
	posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
	read_content(fd, &content);
	posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
	close(fd);
	return content;
}
