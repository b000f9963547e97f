// SPDX-License-Identifier: GPL-2.0-only
#include <unistd.h>

#include "cli/command.h"
#include "cli/error.h"
#include "device/mapper.h"
#include "device/turn.h"
#include "root/config.h"
#include "root/device.h"
#include "root/initramfs.h"
#include "root/notes.h"

static bool unseal, release;

static const char *held_mode(void)
{
	return unseal ? "writethrough" : "writeback";
}

static const char *note(void)
{
	return unseal ? NOTE_UNSEALED : NOTE_HELD;
}

/* Not every file of an installation is synced by the program that writes it. */
static int set_mode(const struct target *cache, const char *mode)
{
	char *message = format_string("mode %s", mode);
	int status;

	sync();
	status = mapper_message(cache, message);
	free(message);
	return status;
}

/* Without the note it stays held, which is safe. */
static int hold_cache(const struct target *cache)
{
	const char *mode = pairs_get(&cache->stats, "mode");

	if (!target_has_journal(cache) || !strcmp(mode, "writethrough") ||
	    !strcmp(mode, held_mode()))
		return 0;
	note_write(note(), mode);
	if (set_mode(cache, held_mode()))
		return fail(EXIT_DIRTY, "the latest writes to root could not be made durable");
	return 0;
}

static int release_cache(const struct target *cache)
{
	char *mode = note_read(note());
	int status = 0;

	unlink(note());
	if (target_has_journal(cache) && !initramfs_tools_in_charge()) {
		notice("turning root's journal off: only initramfs-tools can have it recovered");
		status = root_turn_journal_off(cache, "initramfs-tools has been replaced");
	} else if (target_has_journal(cache) && mode &&
		   pairs_has(&cache->stats, "mode", held_mode())) {
		status = set_mode(cache, mode);
	}
	free(mode);
	return status;
}

static int run(int argc __always_unused, char **argv __always_unused)
{
	if (!root_device_find().cached)
		return 0;
	return take_turns(ROOT_CACHE, release ? release_cache : hold_cache);
}

static const struct command_option options[] = {
	{ "unseal", .help = "write through, so that root needs no recovery meanwhile",
	  .flag = &unseal },
	{ "release", .help = "end the hold that was made with the same options", .flag = &release },
	{},
};

static struct command root_hold = {
	.name = "root hold",
	.summary = "keep every flush of the root file system for a while",
	.description =
		"The boot partition is not delayed with root, so a power cut could leave it with\n"
		"a kernel whose modules are lost. dpkg and apt run this by themselves, and\n"
		"update-initramfs runs it with --unseal while it copies to the boot partition.\n",
	.examples = "cflructl root hold && rpi-update; cflructl root hold --release\n",
	.options = options,
	.run = run,
};

REGISTER_COMMAND(root_hold);
