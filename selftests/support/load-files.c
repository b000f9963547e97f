// SPDX-License-Identifier: GPL-2.0-only
/*
 * Files on ext4, replaced as an editor does it: write a new one, sync it, rename
 * it, sync the directory. Names come round again, so blocks are freed and reused.
 */
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "ext4.h"

#define ACTORS 2
#define NAMES 3
#define MAX_SECTORS 120

/* Every so many steps the metadata is written in place too, not only to the journal. */
#define SYNCFS_STEPS 4

static u32 file_sectors(u64 seed, u32 actor, u64 step)
{
	u64 random = load_random(seed, actor, step);

	return 1 + cflru_random_below(&random, MAX_SECTORS);
}

static void file_path(char *path, const char *directory, u32 actor, u64 step)
{
	snprintf(path, PATH_MAX, "%s/%u.%llu", directory, actor, step % NAMES);
}

/* Returns the length of the file that @step writes, and puts its contents at @data. */
static ssize_t file_contents(u64 *data, u64 seed, u32 actor, u64 step)
{
	u32 sectors = file_sectors(seed, actor, step);

	stamp_write(data, actor * MAX_SECTORS, sectors, step);
	return sectors * SECTOR_SIZE;
}

static bool files_step(struct actor *actor)
{
	u64 data[MAX_SECTORS * SECTOR_SIZE / sizeof(u64)];
	ssize_t bytes = file_contents(data, actor->seed, actor->number, actor->step);
	char draft[PATH_MAX], path[PATH_MAX];
	int fd;

	snprintf(draft, sizeof(draft), "%s/%u.new", actor->target, actor->number);
	fd = open(draft, O_WRONLY | O_CREAT | O_EXCL, 0600);
	if (fd < 0 || write(fd, data, bytes) != bytes || fsync(fd) || close(fd))
		err(EXIT_BROKEN, "%s", draft);

	file_path(path, actor->target, actor->number, actor->step);
	fd = open(actor->target, O_RDONLY | O_DIRECTORY);
	if (fd < 0 || rename(draft, path) || fsync(fd))
		err(EXIT_BROKEN, "%s", path);
	if (actor->step % SYNCFS_STEPS == 0 && syncfs(fd))
		err(EXIT_BROKEN, "%s", actor->target);
	close(fd);
	return true;
}

/* The file of @step must be whole, or else the one that a later step put in its place. */
static bool check_file(const struct wreck *wreck, u32 actor, u64 step)
{
	u64 found[MAX_SECTORS * SECTOR_SIZE / sizeof(u64) + 1] = {};
	u64 expected[ARRAY_SIZE(found)];
	char path[PATH_MAX];
	ssize_t bytes;
	u64 tag;
	int fd;

	file_path(path, EXT4_RECOVERED, actor, step);
	fd = open(path, O_RDONLY);
	if (fd < 0)
		return wrong("%s is missing, but step %llu was acknowledged", path, step);
	bytes = read(fd, found, sizeof(found));
	close(fd);

	tag = stamp_read(found, actor * MAX_SECTORS);
	if (bytes != file_contents(expected, wreck->seed, actor, tag) ||
	    memcmp(found, expected, bytes))
		return wrong("%s is damaged", path);
	if (tag < step || (tag - step) % NAMES)
		return wrong("%s is from step %llu, but step %llu was acknowledged", path, tag,
			     step);
	return true;
}

static bool files_check(const struct wreck *wreck)
{
	u32 actor, age;

	if (!ext4_recover(wreck))
		return false;
	for (actor = 0; actor < ACTORS; actor++)
		for (age = 0; age < NAMES && age < wreck->acknowledged[actor]; age++)
			if (!check_file(wreck, actor, wreck->acknowledged[actor] - age))
				return false;
	return true;
}

const struct load files_load = {
	.name = "files",
	.actors = ACTORS,
	.bytes = EXT4_BYTES,
	.step = files_step,
	.check = files_check,
};
