// SPDX-License-Identifier: GPL-2.0-only
/*
 * Repeats a table load or a message, with its first allocation failing, then
 * its second, and so on until it gets through untouched. The caller has set up
 * failslab to hit marked tasks always, but for its `times`.
 */
#include <fcntl.h>
#include <unistd.h>

#include "support/dm.h"
#include "support/util.h"

#define USAGE "usage: alloc-fail CACHE table SECTORS ARGUMENTS | alloc-fail CACHE message TEXT"

static int open_knob(const char *path)
{
	int fd = open(path, O_RDWR);

	if (fd < 0)
		err(EXIT_BROKEN, "%s", path);
	return fd;
}

static void set_knob(int fd, unsigned int value)
{
	char text[16];

	if (write(fd, text, snprintf(text, sizeof(text), "%u", value)) < 0)
		err(EXIT_BROKEN, "cannot set up a fault");
}

/* fail-nth counts down to the failure. */
static bool has_fired(int fail_nth)
{
	char digit;

	return pread(fail_nth, &digit, 1, 0) == 1 && digit == '0';
}

int main(int argc, char **argv)
{
	struct dm_segment table = { .target = "cflru" };
	unsigned int nth = 0, refused = 0;
	int fail_nth, times, error;
	bool fired;

	if (argc == 5 && !strcmp(argv[2], "table")) {
		table.sectors = parse_number(argv[3]);
		snprintf(table.args, sizeof(table.args), "%s", argv[4]);
	} else if (argc != 4 || strcmp(argv[2], "message") != 0) {
		errx(EXIT_BROKEN, USAGE);
	}

	/* Opens the control device while that still works. */
	dm_table_args(argv[1]);
	fail_nth = open_knob("/proc/thread-self/fail-nth");
	times = open_knob("/sys/kernel/debug/failslab/times");
	set_knob(open_knob("/proc/self/make-it-fail"), 1);

	do {
		/* Two in a row, or kvmalloc() would only fall back to vmalloc(). */
		set_knob(fail_nth, ++nth);
		set_knob(times, 2);
		error = table.sectors ? dm_load(argv[1], &table, 1) :
					dm_message(argv[1], "%s", argv[3]);
		set_knob(times, 0);
		fired = has_fired(fail_nth);
		set_knob(fail_nth, 0);
		refused += !!error;
	} while (fired);

	if (error)
		errx(EXIT_WRONG, "fails with no fault: %s", strerror(error));
	printf("%u allocations failed, %u of them fatally\n", nth - 1, refused);
	return refused ? 0 : EXIT_WRONG;
}
