/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What has happened to the root file system's cache in this boot. The notes are files in /run,
 * which the initramfs hands on, and which anyone may read.
 */
#ifndef CFLRU_ROOT_NOTES_H
#define CFLRU_ROOT_NOTES_H

#include "lib/portable.h"

#define ROOT_NOTES "/run/cflructl-root"

/* Why root has no journal. */
#define NOTE_REASON ROOT_NOTES "/reason"

/* The settings with which the cache was started. */
#define NOTE_STARTED ROOT_NOTES "/started"

/* The settings that "root enable" has made for the next boot. */
#define NOTE_PENDING ROOT_NOTES "/pending"

/* The cache's mode before "root hold", and before "root hold --unseal". */
#define NOTE_HELD ROOT_NOTES "/held"
#define NOTE_UNSEALED ROOT_NOTES "/unsealed"

/* What the initramfs printed. */
#define NOTE_LOG ROOT_NOTES "/log"

/* These two return exit codes. */
int notes_prepare(void);
int note_write(const char *path, const char *line);

/* To be freed; NULL if there is no such note. */
char *note_read(const char *path);

bool file_exists(const char *path);

#endif
