/* SPDX-License-Identifier: GPL-2.0-only */
/* A block device, an image file or one partition of either, as a disk for the journal's code. */
#ifndef CFLRU_JOURNAL_VOLUME_H
#define CFLRU_JOURNAL_VOLUME_H

#include "find.h"

enum volume_access {
	VOLUME_LOOK, /* read-only, even while it is in use */
	VOLUME_READ, /* read-only and exclusive */
	VOLUME_WRITE, /* exclusive */
	VOLUME_SHARE, /* writable, beside the cache that has claimed it */
};

struct volume {
	struct cflru_disk disk;
	int fd;
	bool is_file;
	char *path;
	char *name; /* for messages: the path, and the partition if there is one */
	u64 whole_bytes; /* of the file or device */
	u32 partition; /* or 0 */
	u64 offset; /* in bytes */
	u64 bytes;
	u64 blocks;
};

#define OPTION_PARTITION(text)                                                         \
	{                                                                              \
		.name = "partition", .letter = 'p', .argument = "NUMBER",              \
		.help = "the partition, in a whole card or its image", .value = (text) \
	}

/*
 * @spec is a file, or what block_find() takes. @partition is a number or NULL. Returns an exit
 * code. volume_close() also takes a volume that has failed here.
 */
int volume_open(struct volume *volume, const char *spec, const char *partition,
		enum volume_access access);
void volume_close(struct volume *volume);

/*
 * The same, but if no partition is named and the whole has no journal, it takes the one partition
 * that has.
 */
int volume_open_journal(struct volume *volume, const char *spec, const char *partition,
			enum volume_access access);

/* Whether it is in use by now, for a volume that was opened with VOLUME_LOOK. */
bool volume_is_in_use(const struct volume *volume);

/* Prints "NAME: WHAT @error SAYS", then "; @advice" unless that is NULL. */
void volume_notice(const struct volume *volume, const struct cflru_error *error,
		   const char *advice);

/* The same, and is EXIT_FAILURE. */
#define volume_fail(volume, error, advice) (volume_notice(volume, error, advice), EXIT_FAILURE)

/* Move all @size bytes. They return 0 or a negative errno. */
int read_fully(int fd, void *data, size_t size, u64 offset);
int write_fully(int fd, const void *data, size_t size, u64 offset);

#endif
