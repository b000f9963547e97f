/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The settings of the root file system's cache: lines of KEY=VALUE. "root enable" writes them, and
 * the initramfs holds a copy. Functions return exit codes.
 */
#ifndef CFLRU_ROOT_CONFIG_H
#define CFLRU_ROOT_CONFIG_H

#include "cli/parse.h"
#include "device/pairs.h"

#define ROOT_CONFIG "/etc/cflru-root.conf"

/* The device-mapper name of the cache. */
#define ROOT_CACHE "root"

struct root_config {
	char uuid[40]; /* of the file system, since no other may be changed */
	struct cache_size size;
	bool cut_ext4_journal;
	struct pairs settings; /* the cache's keys; to be freed, even after a failure */
};

int root_config_read(const char *path, struct root_config *config);

/* The size must be in blocks. */
int root_config_save(const char *path, const struct root_config *config);

/* The seconds of synced writes that a crash can lose with @settings; U32_MAX for no bound. */
u32 root_max_loss(const struct pairs *settings);

#endif
