// SPDX-License-Identifier: GPL-2.0-only
#include <blkid.h>

#include "cli/error.h"
#include "journal/superblock.h"
#include "tenant.h"

/* Offsets in the head, of fields that libblkid does not report. */
#define EXT4_MOUNT_TIME (1024 + 0x2c)
#define EXT4_COMPAT (1024 + 0x5c)
#define EXT4_JOURNAL_INODE (1024 + 0xe0)
#define EXT4_JOURNAL_BYTES_HI (1024 + 0x148) /* in the copy of that inode */
#define EXT4_JOURNAL_BYTES_LO (1024 + 0x14c)
#define EXT4_HAS_JOURNAL 0x4

#define XFS_BLOCK_SIZE 4
#define XFS_REALTIME_BLOCKS 16
#define XFS_LOG_START 48
#define XFS_LOG_BLOCKS 96

#define F2FS_FIRST_DEVICE (1024 + 2201)

#define BTRFS_DEVICES (0x10000 + 0x88)
#define BTRFS_CHECKSUM_TYPE (0x10000 + 0xc4)

static u32 little32(const u8 *field)
{
	u32 value;

	memcpy(&value, field, sizeof(value));
	return le32toh(value);
}

static u32 big32(const u8 *field)
{
	return __builtin_bswap32(little32(field));
}

static bool is_zero64(const u8 *field)
{
	return !little32(field) && !little32(field + sizeof(u32));
}

static bool is_kind(const struct cflru_superblock *kind, const char *name)
{
	return kind && !strcmp(kind->name, name);
}

static u64 log_bytes(const struct cflru_superblock *kind, const u8 *head)
{
	if (is_kind(kind, "ext4") && (head[EXT4_COMPAT] & EXT4_HAS_JOURNAL))
		return (u64)little32(head + EXT4_JOURNAL_BYTES_HI) << 32 |
		       little32(head + EXT4_JOURNAL_BYTES_LO);
	if (is_kind(kind, "xfs"))
		return (u64)big32(head + XFS_LOG_BLOCKS) * big32(head + XFS_BLOCK_SIZE);
	return 0;
}

/* A seal covers one device, and the tools would still work on the others. */
static const char *find_flaw(const struct cflru_superblock *kind, const u8 *head)
{
	if (is_kind(kind, "ext4") && (head[EXT4_COMPAT] & EXT4_HAS_JOURNAL) &&
	    !little32(head + EXT4_JOURNAL_INODE))
		return "an external journal";
	if (is_kind(kind, "xfs") && is_zero64(head + XFS_LOG_START))
		return "an external log";
	if ((is_kind(kind, "xfs") && !is_zero64(head + XFS_REALTIME_BLOCKS)) ||
	    (is_kind(kind, "f2fs") && head[F2FS_FIRST_DEVICE]) ||
	    (is_kind(kind, "btrfs") && little32(head + BTRFS_DEVICES) > 1))
		return "several devices";
	if (is_kind(kind, "btrfs") && (head[BTRFS_CHECKSUM_TYPE] || head[BTRFS_CHECKSUM_TYPE + 1]))
		return "checksums other than CRC-32C";
	return NULL;
}

static int probe_type(const struct volume *volume, struct tenant *tenant, struct cflru_error *error)
{
	blkid_probe probe = need(blkid_new_probe());
	const char *type, *uuid;
	int r;

	blkid_probe_set_superblocks_flags(probe, BLKID_SUBLKS_TYPE | BLKID_SUBLKS_UUID);
	blkid_probe_enable_partitions(probe, true);
	r = blkid_probe_set_device(probe, volume->fd, (blkid_loff_t)volume->offset,
				   (blkid_loff_t)volume->bytes) ?:
		    blkid_do_safeprobe(probe);
	if (r == -2)
		r = cflru_refuse(error, "It has the signatures of several formats; see 'wipefs'");
	else if (r < 0)
		r = cflru_refuse(error, "What it holds cannot be read");
	else if (!blkid_probe_lookup_value(probe, "TYPE", &type, NULL))
		snprintf(tenant->type, sizeof(tenant->type), "%s", type);
	else if (!blkid_probe_lookup_value(probe, "PTTYPE", &type, NULL))
		r = cflru_refuse(error, "It has a partition table; name one partition");
	if (!blkid_probe_lookup_value(probe, "UUID", &uuid, NULL))
		snprintf(tenant->uuid, sizeof(tenant->uuid), "%s", uuid);
	blkid_free_probe(probe);
	return min(r, 0);
}

int tenant_examine(const struct volume *volume, const u8 *head, struct tenant *tenant,
		   struct cflru_error *error)
{
	u64 bytes = 0;
	const struct cflru_superblock *kind = cflru_file_system(head, &bytes);
	const char *flaw = find_flaw(kind, head);

	*tenant = (struct tenant){};
	if (probe_type(volume, tenant, error))
		return -EINVAL;
	if (!*tenant->type && !kind)
		return 0;
	if (!*tenant->type)
		snprintf(tenant->type, sizeof(tenant->type), "%s", kind->name);

	tenant->is_ext = is_kind(kind, "ext4") && !strncmp(tenant->type, "ext", strlen("ext"));
	if (!tenant->is_ext && !is_kind(kind, tenant->type))
		return cflru_refuse(error,
				    "It holds %s; a seal suits only ext2/3/4, f2fs, btrfs, XFS v5",
				    tenant->type);
	if (flaw)
		return cflru_refuse(error, "It holds %s with %s, which a seal cannot protect",
				    tenant->type, flaw);
	if (tenant->is_ext)
		tenant->last_mount = little32(head + EXT4_MOUNT_TIME);
	tenant->bytes = bytes;
	tenant->log_bytes = log_bytes(kind, head);
	return 0;
}
