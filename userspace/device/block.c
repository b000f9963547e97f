// SPDX-License-Identifier: GPL-2.0-only
#include <blkid.h>
#include <fcntl.h>
#include <glob.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "block.h"
#include "cli/error.h"
#include "target.h"

static char *find_in_case(const char *tag, char *value, int (*change_case)(int))
{
	char *c;

	for (c = value; *c; c++)
		*c = (char)change_case((unsigned char)*c);
	return blkid_evaluate_tag(tag, value, NULL);
}

/* libblkid minds the case of a UUID, which is upper for FAT and lower for most others. */
static char *find_tag(const char *spec)
{
	char *tag, *value, *path;

	if (blkid_parse_tag_string(spec, &tag, &value))
		return NULL;
	path = blkid_evaluate_tag(tag, value, NULL);
	if (!path && strstr(tag, "UUID"))
		path = find_in_case(tag, value, tolower) ?: find_in_case(tag, value, toupper);
	free(tag);
	free(value);
	return path;
}

/* To be freed; NULL for a tag that no device has. */
static char *find_path(const char *spec)
{
	char *path;

	if (spec[strcspn(spec, "=/")] == '=')
		return find_tag(spec);
	if (*spec && !strchr(spec, '/') && access(spec, F_OK)) {
		path = format_string("/dev/mapper/%s", spec);
		if (!access(path, F_OK))
			return path;
		free(path);
	}
	return need(strdup(spec));
}

dev_t block_look_up(const char *spec)
{
	char *path = find_path(spec);
	struct stat file;
	bool found = path && !stat(path, &file) && S_ISBLK(file.st_mode);

	free(path);
	return found ? file.st_rdev : 0;
}

int block_find(const char *spec, char **path, dev_t *number)
{
	struct stat file;

	*path = find_path(spec);
	if (!*path)
		return fail(EXIT_NOT_FOUND, "no device has %s; 'lsblk -f' lists them", spec);
	if (stat(*path, &file))
		return fail_errno(errno, "%s", *path);
	if (!S_ISBLK(file.st_mode))
		return fail(EXIT_FAILURE, "%s is not a block device%s", *path,
			    S_ISREG(file.st_mode) ? "; losetup makes one of a file" : "");
	*number = file.st_rdev;
	return 0;
}

static char *first_line(const char *path)
{
	FILE *stream = fopen(path, "re");
	char line[256];
	bool found = stream && fgets(line, sizeof(line), stream);

	if (stream)
		fclose(stream);
	return found ? need(strndup(line, strcspn(line, "\n"))) : NULL;
}

static char *sysfs_path(dev_t number, const char *file)
{
	return format_string("/sys/dev/block/%u:%u/%s", major(number), minor(number), file);
}

char *block_attribute(dev_t number, const char *file)
{
	char *path = sysfs_path(number, file), *line = first_line(path);

	free(path);
	return line;
}

bool block_attribute_is(dev_t number, const char *file, const char *value)
{
	char *text = block_attribute(number, file);
	bool same = text && !strcmp(text, value);

	free(text);
	return same;
}

u64 block_number(dev_t number, const char *file)
{
	char *text = block_attribute(number, file);
	u64 value = text ? strtoull(text, NULL, 10) : 0;

	free(text);
	return value;
}

dev_t block_parse_number(const char *text)
{
	char *end;
	unsigned long high = strtoul(text, &end, 10);

	return *end == ':' ? makedev(high, strtoul(end + 1, NULL, 10)) : 0;
}

char *block_path(dev_t number)
{
	char *name = block_attribute(number, "dm/name");
	char *path = name ? format_string("/dev/mapper/%s", name) : blkid_devno_to_devname(number);

	free(name);
	return path ?: format_string("%u:%u", major(number), minor(number));
}

bool block_has_holders(dev_t number)
{
	char *pattern = sysfs_path(number, "holders/*");
	glob_t files;
	bool held = !glob(pattern, 0, NULL, &files);

	globfree(&files);
	free(pattern);
	return held;
}

bool block_is_claimed(const char *path)
{
	int fd = open(path, O_RDONLY | O_EXCL | O_CLOEXEC);

	if (fd < 0)
		return errno == EBUSY;
	close(fd);
	return false;
}

/* libblkid would also look through a partition made by kpartx, which to the kernel is a disk. */
dev_t block_whole_disk(dev_t number)
{
	dev_t disk;

	if (!block_number(number, "partition") || blkid_devno_to_wholedisk(number, NULL, 0, &disk))
		return number;
	return disk;
}

dev_t block_below(dev_t number, size_t index)
{
	char *pattern = sysfs_path(number, "slaves/*/dev"), *text = NULL;
	glob_t files;
	dev_t below;

	if (!glob(pattern, 0, NULL, &files) && index < files.gl_pathc)
		text = first_line(files.gl_pathv[index]);
	below = text ? block_parse_number(text) : 0;
	globfree(&files);
	free(text);
	free(pattern);
	return below;
}

dev_t block_below_cache(dev_t number)
{
	char *uuid = block_attribute(number, "dm/uuid");
	bool cache = is_own_uuid(uuid);

	free(uuid);
	return cache ? block_below(number, 0) : 0;
}

void block_check_medium(dev_t number)
{
	char *path = block_path(block_whole_disk(number));
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd >= 0)
		close(fd);
	free(path);
}
