// SPDX-License-Identifier: GPL-2.0-only
#include <blkid.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "block.h"
#include "cli/error.h"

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

int block_find(const char *spec, char **path, dev_t *number)
{
	struct stat file;

	*path = spec[strcspn(spec, "=/")] == '=' ? find_tag(spec) : need(strdup(spec));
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

char *block_attribute(dev_t number, const char *file)
{
	char *path = format_string("/sys/dev/block/%u:%u/%s", major(number), minor(number), file);
	FILE *stream = fopen(path, "re");
	char line[256];
	bool found = stream && fgets(line, sizeof(line), stream);

	if (stream)
		fclose(stream);
	free(path);
	return found ? need(strndup(line, strcspn(line, "\n"))) : NULL;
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

bool block_is_claimed(const char *path)
{
	int fd = open(path, O_RDONLY | O_EXCL | O_CLOEXEC);

	if (fd < 0)
		return errno == EBUSY;
	close(fd);
	return false;
}

dev_t block_whole_disk(dev_t number)
{
	char *text = block_number(number, "partition") ? block_attribute(number, "../dev") : NULL;
	dev_t disk = text ? block_parse_number(text) : number;

	free(text);
	return disk;
}
