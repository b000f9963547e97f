// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ext4.h"

#define IMAGE "recovered.img"
#define OUTPUT "recovered.out"

/* Most of the disk is zeroes, and is left as holes. */
static void save_image(const struct wreck *wreck)
{
	static const char zeroes[CFLRU_BLOCK_SIZE];
	int fd = open(IMAGE, O_WRONLY | O_CREAT | O_TRUNC, 0600);
	size_t at;

	if (fd < 0 || ftruncate(fd, wreck->bytes))
		err(EXIT_BROKEN, IMAGE);
	for (at = 0; at < wreck->bytes; at += sizeof(zeroes))
		if (memcmp(wreck->disk + at, zeroes, sizeof(zeroes)) &&
		    pwrite(fd, wreck->disk + at, sizeof(zeroes), at) != sizeof(zeroes))
			err(EXIT_BROKEN, IMAGE);
	close(fd);
}

/* Returns whether @command's exit status is at most @worst. If not, shows what it printed. */
static bool passes(const char *command, int worst)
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
	return wrong("'%s' failed with status %d", command, WEXITSTATUS(status));
}

bool ext4_recover(const struct wreck *wreck)
{
	save_image(wreck);

	/* Status 1 says that it changed something, as a replay does. */
	return passes("e2fsck -p -E journal_only " IMAGE, 1) && passes("e2fsck -fn " IMAGE, 0) &&
	       passes("rm -rf " EXT4_RECOVERED " && mkdir " EXT4_RECOVERED
		      " && debugfs -R 'rdump / " EXT4_RECOVERED "' " IMAGE,
		      0);
}
