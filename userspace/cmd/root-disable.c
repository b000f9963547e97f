// SPDX-License-Identifier: GPL-2.0-only
#include <unistd.h>

#include "cli/command.h"
#include "cli/error.h"
#include "cli/program.h"
#include "device/block.h"
#include "device/module.h"
#include "device/turn.h"
#include "journal/e2fsprogs.h"
#include "journal/setup.h"
#include "root/config.h"
#include "root/device.h"
#include "root/initramfs.h"
#include "root/notes.h"

static int turn_journal_off(const struct target *cache)
{
	int status = root_turn_journal_off(cache, "'cflructl root disable' turned its journal off");

	return status ? fail(status, "the journal is still on, so nothing else was changed") : 0;
}

static int remove_config(void)
{
	if (unlink(ROOT_CONFIG) && errno != ENOENT)
		return fail_errno(errno, "cannot remove " ROOT_CONFIG);
	sync();
	return 0;
}

static bool find_unused_journal(struct volume *volume, struct cflru_journal_header *header)
{
	struct found_journal found;
	struct cflru_error error;

	if (journal_find(&volume->disk, volume->blocks, &found, &error))
		return false;
	*header = found.header;
	return found.condition == JOURNAL_CLEAN;
}

/* In a container, the device may have no node. */
static bool has_unused_journal(const char *card)
{
	struct cflru_journal_header header;
	struct volume volume;
	bool found;

	if (access(card, R_OK))
		return false;
	found = !volume_open(&volume, card, NULL, VOLUME_LOOK) &&
		find_unused_journal(&volume, &header);
	volume_close(&volume);
	return found;
}

static int erase_journal(const char *card, struct cflru_journal_header *header)
{
	struct volume volume;
	int r, status = volume_open(&volume, card, NULL, VOLUME_SHARE);

	if (!status && !find_unused_journal(&volume, header))
		status = fail(EXIT_FAILURE, "the journal of %s has changed meanwhile", card);
	r = status ? 0 : journal_erase(&volume.disk, header);
	volume_close(&volume);
	return r ? fail_errno(-r, "cannot write to %s", card) : status;
}

/* The cache grows to the device's end first, and gives back most of its RAM. */
static int grow(const struct root_device *root)
{
	static const char *const resize[] = { "/proc/self/exe", "resize", ROOT_CACHE, "4M", NULL };
	char *mounted = block_path(root->mounted);
	bool failed = (root->cached && program_run(resize, "cflructl")) || ext4_grow(mounted);

	free(mounted);
	return failed ?
		       fail(EXIT_FAILURE, "the journal is gone; to use its room, reboot and run %s",
			    "resize2fs") :
		       0;
}

/* A file system that ends well before the journal was made so by its owner, and stays. */
static int give_room_back(const struct root_device *root, const char *card)
{
	struct cflru_journal_header header;
	struct tenant tenant;
	int status = root_examine(root->mounted, &tenant) ?: erase_journal(card, &header);

	if (status || !tenant.is_ext ||
	    (tenant.bytes >> CFLRU_BLOCK_SHIFT) + header.blocks <= header.start)
		return status;
	return grow(root);
}

/*
 * The order keeps the machine bootable wherever the power is cut. Root is unsealed before any
 * initramfs loses the means to recover it, and one that still has them turns the journal off at
 * once, for lack of ROOT_CONFIG. It would shrink the file system again, so that grows last.
 */
static int disable(const struct root_device *root, const char *card)
{
	int status = root->cached ? take_turns(ROOT_CACHE, turn_journal_off) : 0;

	status = status ?: remove_config();
	if (status)
		return status;
	status = initramfs_rebuild(NULL);
	if (status)
		return fail(status, "the journal is off, but not all is undone; run this again");
	unlink(NOTE_PENDING);
	if (has_unused_journal(card))
		status = give_room_back(root, card);
	if (!status)
		printf("The root file system has no journal, and %s.\n",
		       root->cached ? "from the next boot on no cache" : "no cache");
	return status;
}

static bool has_traces(const struct root_device *root, const char *card)
{
	return file_exists(ROOT_CONFIG) || file_exists(NOTE_PENDING) || root->cached ||
	       has_unused_journal(card);
}

static int run(int argc __always_unused, char **argv __always_unused)
{
	struct root_device root = root_device_find();
	char *card = block_path(root.card);
	int status = check_root();

	if (!status && has_traces(&root, card))
		status = disable(&root, card);
	else if (!status)
		puts("The root file system has no cache.");
	free(card);
	return status;
}

static struct command root_disable = {
	.name = "root disable",
	.summary = "undo root enable",
	.description =
		"Sends everything home, turns the journal off, rebuilds each initramfs, and gives\n"
		"the journal's room back to the file system. No reboot is needed. If ext4's own\n"
		"journal was cut, it stays so. Removing the package does the same.\n",
	.examples = "cflructl root disable\n",
	.run = run,
};

REGISTER_COMMAND(root_disable);
