// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "image.h"

#define CARD "card.img"
#define OUTPUT "recovered.out"

void image_save(const char *path, const char *disk, size_t bytes)
{
	static const char zeroes[CFLRU_BLOCK_SIZE];
	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0600);
	size_t at;

	if (fd < 0 || ftruncate(fd, bytes))
		err(EXIT_BROKEN, "%s", path);
	for (at = 0; at < bytes; at += sizeof(zeroes))
		if (memcmp(disk + at, zeroes, sizeof(zeroes)) &&
		    pwrite(fd, disk + at, sizeof(zeroes), at) != sizeof(zeroes))
			err(EXIT_BROKEN, "%s", path);
	close(fd);
}

bool image_tool(const char *command, int worst)
{
	char line[256];
	int status;

	snprintf(line, sizeof(line), "exec >" OUTPUT " 2>&1; %s", command);
	status = system(line);
	if (!WIFEXITED(status) || WEXITSTATUS(status) >= 126)
		errx(EXIT_BROKEN, "cannot run '%s'", command);
	if (WEXITSTATUS(status) <= worst)
		return true;
	if (system("head -n 20 " OUTPUT " >&2"))
		errx(EXIT_BROKEN, "cannot show " OUTPUT);
	warnx("'%s' failed with status %d", command, WEXITSTATUS(status));
	return false;
}

bool image_recover(const char *disk, size_t bytes, char *home)
{
	ssize_t home_bytes = bytes - JOURNAL_BYTES;
	int fd;

	image_save(CARD, disk, bytes);
	if (!image_tool("exec cflructl journal recover " CARD, 0))
		return false;
	fd = open(CARD, O_RDONLY);
	if (fd < 0 || read(fd, home, home_bytes) != home_bytes)
		err(EXIT_BROKEN, CARD);
	close(fd);
	return true;
}
