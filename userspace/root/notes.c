// SPDX-License-Identifier: GPL-2.0-only
#include <sys/stat.h>
#include <unistd.h>

#include "cli/error.h"
#include "cli/outfile.h"
#include "notes.h"

/* A strict umask would keep "root status" from those who are not root. */
int notes_prepare(void)
{
	umask(0022);
	if (mkdir(ROOT_NOTES, ACCESSPERMS) && errno != EEXIST)
		return fail_errno(errno, "cannot make " ROOT_NOTES);
	return 0;
}

int note_write(const char *path, const char *line)
{
	return notes_prepare() ?: outfile_save(path, line, strlen(line));
}

char *note_read(const char *path)
{
	FILE *file = fopen(path, "re");
	char line[256];
	bool found = file && fgets(line, sizeof(line), file);

	if (file)
		fclose(file);
	return found ? need(strdup(line)) : NULL;
}

bool file_exists(const char *path)
{
	return !access(path, F_OK);
}
