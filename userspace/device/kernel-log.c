// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <unistd.h>

#include "cli/error.h"
#include "kernel-log.h"

/* A record is "PRIORITY,SEQUENCE,TIME,FLAGS;TEXT\n", and one read returns one. */
#define RECORD_SIZE 8192
#define MARK ";device-mapper: "

/* A failing device can log without end. */
#define MAX_RECORDS 1000
#define MAX_SHOWN 5

int kernel_log_open(void)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (log >= 0)
		lseek(log, 0, SEEK_END);
	return log;
}

void kernel_log_show(int log)
{
	char record[RECORD_SIZE];
	int i, shown = 0;

	for (i = 0; i < MAX_RECORDS && shown < MAX_SHOWN; i++) {
		ssize_t length = read(log, record, sizeof(record) - 1);
		char *text;

		if (length <= 0)
			return;
		record[length] = '\0';
		text = strstr(record, MARK);
		if (!text || strstr(text, "error adding target") || strstr(text, "reason above"))
			continue;
		text += strlen(MARK);
		notice("the kernel says: %.*s", (int)strcspn(text, "\n"), text);
		shown++;
	}
}

void kernel_log_close(int log)
{
	if (log >= 0)
		close(log);
}
