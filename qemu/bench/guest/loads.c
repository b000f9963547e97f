// SPDX-License-Identifier: GPL-2.0-only
/* Two loads that a shell cannot make: "loads log" and "loads swap". Both are seeded. */
#include <err.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/random.h"

#define LOG_FILES 4
#define LOG_LINES 6000
#define LINES_PER_SYNC 10

#define SWAP_PAGE 4096
#define SWAP_PAGES 4096U
#define SWAP_TOUCHES 12000

static u64 random_state;

/* Lines of about 100 bytes, to files in the present directory. */
static void append_to_logs(void)
{
	int files[LOG_FILES], lines[LOG_FILES] = {};

	for (int i = 0; i < LOG_FILES; i++) {
		char name[sizeof("0.log")];

		snprintf(name, sizeof(name), "%d.log", i);
		files[i] = open(name, O_WRONLY | O_CREAT | O_APPEND, 0644);
		if (files[i] < 0)
			err(EXIT_FAILURE, "%s", name);
	}
	for (int line = 0; line < LOG_LINES; line++) {
		u32 i = cflru_random_below(&random_state, LOG_FILES);
		int width = 60 + (int)cflru_random_below(&random_state, 80);

		if (dprintf(files[i], "%*d\n", width, line) < 0)
			err(EXIT_FAILURE, "write");
		if (++lines[i] % LINES_PER_SYNC == 0 && fdatasync(files[i]))
			err(EXIT_FAILURE, "fdatasync");
	}
}

/* Changes pages of 16 MiB, the low ones more often, and checks what comes back. */
static void touch_memory(void)
{
	static u32 expected[SWAP_PAGES];
	u32 *memory = mmap(NULL, (size_t)SWAP_PAGES * SWAP_PAGE, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		err(EXIT_FAILURE, "mmap");
	for (int touch = 0; touch < SWAP_TOUCHES; touch++) {
		u32 limit = 1 + cflru_random_below(&random_state, SWAP_PAGES);
		u32 page = cflru_random_below(&random_state, limit);

		if (memory[page * (SWAP_PAGE / sizeof(*memory))]++ != expected[page]++)
			errx(EXIT_FAILURE, "page %u came back changed", page);
	}
}

int main(int argc, char **argv)
{
	if (argc == 2 && !strcmp(argv[1], "log"))
		append_to_logs();
	else if (argc == 2 && !strcmp(argv[1], "swap"))
		touch_memory();
	else
		errx(EXIT_FAILURE, "usage: loads log|swap");
	return 0;
}
