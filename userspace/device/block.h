/* SPDX-License-Identifier: GPL-2.0-only */
/* The block devices that lie below a cache, or are recorded. */
#ifndef CFLRU_DEVICE_BLOCK_H
#define CFLRU_DEVICE_BLOCK_H

#include <sys/types.h>

#include "lib/portable.h"

/*
 * Takes a path, a device-mapper name, UUID=, PARTUUID=, LABEL= or PARTLABEL=.
 * Returns an exit code. Free *@path.
 */
int block_find(const char *spec, char **path, dev_t *number);

/* The same, but returns the device's number, or 0 with no message. */
dev_t block_look_up(const char *spec);

/* The first line of a file in the device's sysfs directory, to be freed; NULL if there is none. */
char *block_attribute(dev_t number, const char *file);
bool block_attribute_is(dev_t number, const char *file, const char *value);

/* That line as a number, or 0. */
u64 block_number(dev_t number, const char *file);

/* Reads "MAJOR:MINOR" from the start of @text. Returns 0 if it is not there. */
dev_t block_parse_number(const char *text);

/* The device's usual path, to be freed. */
char *block_path(dev_t number);

/* The device itself, unless it is a partition. */
dev_t block_whole_disk(dev_t number);

/* One of the devices that a stacked device lies on, or 0 if @index is past the last. */
dev_t block_below(dev_t number, size_t index);

/* The device below, if this is a cache that cflructl made; otherwise 0. */
dev_t block_below_cache(dev_t number);

/* Opens the disk, which makes the kernel look for a new medium and read its partitions. */
void block_check_medium(dev_t number);

/* Whether it lies below another device. Unlike the next, this does not claim it for a moment. */
bool block_has_holders(dev_t number);

/* Whether it is mounted, is swap, or lies below another device. */
bool block_is_claimed(const char *path);

#endif
