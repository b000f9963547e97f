/* SPDX-License-Identifier: GPL-2.0-only */
/* Disk images in the current directory, for the programs that examine and recover them. */
#ifndef SUPPORT_IMAGE_H
#define SUPPORT_IMAGE_H

#include "util.h"

/* The journals of the tests are as small as can be, so that they wrap often. */
#define JOURNAL_BYTES (1024 * 1024)

/* Blocks of zeroes are left as holes. */
void image_save(const char *path, const char *disk, size_t bytes);

/* Returns whether @command's exit status is at most @worst. If not, shows what it printed. */
bool image_tool(const char *command, int worst);

/*
 * Has cflructl recover a @disk of @bytes that ends with a journal, and puts what
 * lies before the journal in @home. Returns false if it fails, and shows why.
 */
bool image_recover(const char *disk, size_t bytes, char *home);

#endif
