// SPDX-License-Identifier: GPL-2.0-only
#include <getopt.h>

#include "command.h"
#include "error.h"
#include "help.h"
#include "suggest.h"

#define MAX_OPTIONS 64
/* getopt_long() returns this, plus the option's place, for a long option. */
#define LONG_OPTION 256
#define HELP_SHOWN (-1)

struct command *commands;

void command_register(struct command *command)
{
	struct command **place = &commands;

	while (*place && strcmp((*place)->name, command->name) < 0)
		place = &(*place)->next;
	command->next = *place;
	*place = command;
}

static int usage_error(const struct command *command)
{
	fprintf(stderr, "Try 'cflructl %s --help'.\n", command->name);
	return EXIT_USAGE;
}

static int unknown_option(const struct command *command, const char *word)
{
	char *name = need(strndup(word, strcspn(word, "=")));
	struct suggestion guess = { .typed = name + strspn(name, "-") };
	const struct command_option *option;

	for (option = command->options; option && option->name; option++)
		suggestion_offer(&guess, option->name);
	suggestion_offer(&guess, "help");

	if (optopt >= LONG_OPTION)
		notice("option '%s' takes no value", name);
	else if (optopt)
		notice("unknown option '-%c'", optopt);
	else if (guess.best)
		notice("unknown option '%s'; did you mean '--%s'?", name, guess.best);
	else
		notice("unknown option '%s'", name);
	free(name);
	return usage_error(command);
}

static int take_option(const struct command_option *options, int key)
{
	const struct command_option *option = options;

	while (option->letter != key && LONG_OPTION + (option - options) != key)
		option++;
	if (option->parse)
		return option->parse(optarg);
	if (option->value)
		*option->value = optarg;
	else
		*option->flag = true;
	return 0;
}

static void describe_options(const struct command_option *options, struct option *longs,
			     char *shorts)
{
	int i;

	shorts = stpcpy(shorts, ":h");
	for (i = 0; options && options[i].name && i < MAX_OPTIONS; i++) {
		longs[i].name = options[i].name;
		longs[i].has_arg = options[i].argument ? required_argument : no_argument;
		longs[i].val = LONG_OPTION + i;
		if (options[i].letter)
			*shorts++ = options[i].letter;
		if (options[i].letter && options[i].argument)
			*shorts++ = ':';
	}
	longs[i] = (struct option){ .name = "help", .val = 'h' };
}

static int parse_options(const struct command *command, int argc, char **argv)
{
	struct option longs[MAX_OPTIONS + 2] = {};
	char shorts[2 * MAX_OPTIONS + 3] = "";
	int key, status = 0;

	describe_options(command->options, longs, shorts);
	while (!status && (key = getopt_long(argc, argv, shorts, longs, NULL)) != -1) {
		if (key == 'h') {
			help_command(command);
			return HELP_SHOWN;
		}
		if (key == ':') {
			notice("option '%s' needs a value", argv[optind - 1]);
			return usage_error(command);
		}
		if (key == '?' || !command->options)
			return unknown_option(command, argv[optind - 1]);
		status = take_option(command->options, key);
	}
	return status;
}

/* argv[0] is the last word of the command's name. */
static int run(const struct command *command, int argc, char **argv)
{
	int status = parse_options(command, argc, argv);

	if (status)
		return status == HELP_SHOWN ? 0 : status;
	argc -= optind;
	argv += optind;
	if (argc < command->min_operands)
		notice("%s needs %s", command->name, command->usage);
	else if (argc > command->max_operands)
		notice("unexpected argument '%s'", argv[command->max_operands]);
	else
		return command->run(argc, argv);
	return usage_error(command);
}

static int unknown_command(const char *word, const char *both_words)
{
	struct suggestion one = { .typed = word }, two = { .typed = both_words };
	const struct command *command;

	for (command = commands; command; command = command->next)
		suggestion_offer(strchr(command->name, ' ') ? &two : &one, command->name);
	if (one.best || two.best)
		return fail(EXIT_USAGE, "unknown command '%s'; did you mean '%s'?",
			    one.best ? word : both_words, one.best ?: two.best);
	return fail(EXIT_USAGE, "unknown command '%s'; 'cflructl --help' lists them", word);
}

/* For "trace" with no second word that completes it. */
static int incomplete_command(const char *group, const char *word, const char *both_words)
{
	bool asked = word && (!strcmp(word, "--help") || !strcmp(word, "-h"));

	if (word && *word != '-')
		unknown_command(both_words, both_words);
	help_group(group, asked ? stdout : stderr);
	return asked ? 0 : EXIT_USAGE;
}

int command_dispatch(int argc, char **argv)
{
	const struct command *command;
	bool group = false;
	char both_words[128];

	snprintf(both_words, sizeof(both_words), "%s %s", argv[0], argc > 1 ? argv[1] : "");
	for (command = commands; command; command = command->next) {
		if (!strcmp(command->name, argv[0]))
			return run(command, argc, argv);
		if (!strcmp(command->name, both_words))
			return run(command, argc - 1, argv + 1);
		group |= command_in_group(command, argv[0]);
	}
	if (group)
		return incomplete_command(argv[0], argv[1], both_words);
	return unknown_command(argv[0], both_words);
}

bool command_in_group(const struct command *command, const char *group)
{
	size_t length = strlen(group);

	return !strncmp(command->name, group, length) && command->name[length] == ' ';
}
