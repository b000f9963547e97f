// SPDX-License-Identifier: GPL-2.0-only
#include <poll.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/interrupt.h"
#include "monitor/print.h"

#define HOME_AND_CLEAR "\033[H\033[J"

static const char *interval_text, *count_text, *endurance_text;
static struct sampler sampler;
static struct termios saved_terminal;
static bool has_keyboard;

static void restore_keyboard(void)
{
	tcsetattr(STDIN_FILENO, TCSANOW, &saved_terminal);
}

/* Keys arrive at once, unseen. Ctrl-Z and Ctrl-\ are off, since they would leave it so. */
static void take_keyboard(void)
{
	struct termios raw;

	has_keyboard = isatty(STDOUT_FILENO) && !tcgetattr(STDIN_FILENO, &saved_terminal);
	if (!has_keyboard)
		return;
	raw = saved_terminal;
	raw.c_lflag &= ~(ICANON | ECHO);
	raw.c_cc[VMIN] = 1;
	raw.c_cc[VSUSP] = _POSIX_VDISABLE;
	raw.c_cc[VQUIT] = _POSIX_VDISABLE;
	atexit(restore_keyboard);
	tcsetattr(STDIN_FILENO, TCSANOW, &raw);
}

/* Returns false if it is time to quit. Any other key redraws at once. */
static bool wait_for_next(double interval)
{
	struct pollfd keyboard = { .fd = STDIN_FILENO, .events = POLLIN };
	char key;

	if (!has_keyboard)
		return pause_for(interval);
	if (!interrupted() && poll(&keyboard, 1, (int)min(interval * 1000, (double)INT_MAX)) > 0)
		return read(STDIN_FILENO, &key, 1) == 1 && tolower(key) != 'q';
	return !interrupted();
}

static void draw(void)
{
	time_t now = time(NULL);
	char clock[16];

	strftime(clock, sizeof(clock), "%T", localtime(&now));
	if (isatty(STDOUT_FILENO))
		fputs(HOME_AND_CLEAR, stdout);
	printf("cflructl top, %s%s\n\n", clock, has_keyboard ? "; q quits" : "");
	puts("== In all ==");
	print_tables(&sampler, false);
	if (sampler.seconds > 0 && sampler.now.count) {
		printf("\n== The last %.1f s ==\n", sampler.seconds);
		print_tables(&sampler, true);
	}
	putchar('\n');
	print_remarks(&sampler);
}

static int run(int argc, char **argv)
{
	double interval = 1;
	u64 count = U64_MAX;
	int status = parse_repeats(interval_text, &interval, count_text, &count) ?:
			     sampler_set_endurance(&sampler, endurance_text);

	if (status)
		return status;
	sampler.name = argc ? argv[0] : NULL;
	catch_interrupts();
	take_keyboard();
	do {
		status = sampler_next(&sampler);
		if (!status)
			draw();
	} while (!status && !fflush(stdout) && --count && wait_for_next(interval));
	sampler_free(&sampler);
	return status;
}

static const struct command_option options[] = {
	{ "interval", 'i', "TIME", "the time between screens (default 1)",
	  .value = &interval_text },
	{ "count", 'c', "NUMBER", "stop after this many screens", .value = &count_text },
	OPTION_ENDURANCE(&endurance_text),
	OPTION_DEBUGFS(&sampler.debugfs),
	{},
};

static struct command top = {
	.name = "top",
	.summary = "watch hit ratio, dirty share, writes saved and flash wear, live",
	.usage = "[NAME]",
	.description =
		"Shows the tables of 'cflructl stats' twice: the totals, and the rates of the\n"
		"last interval.\n",
	.examples = "cflructl top\n"
		    "cflructl top data --interval 5\n",
	.options = options,
	.max_operands = 1,
	.run = run,
};

REGISTER_COMMAND(top);
