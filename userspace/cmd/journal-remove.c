// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "journal/seal.h"
#include "journal/setup.h"
#include "journal/tenant.h"

#define WHAT_FORCE_LOSES \
	"every write that is only in the journal, synced or not, and can leave the file system corrupt"

static const char *partition;
static bool force;

/* @found is what journal_find() has left when it returned @r, which is 0 or -ERANGE. */
static int give_up(struct volume *volume, struct found_journal *found, int r,
		   struct cflru_error *error)
{
	if (!force) {
		if (r || found->condition > JOURNAL_SEALED)
			volume_notice(volume, error, NULL);
		else
			notice("%s is sealed: run 'cflructl journal recover' on it first",
			       volume->name);
		return fail(EXIT_DIRTY, "--force gives up " WHAT_FORCE_LOSES);
	}

	r = journal_break_seal(&volume->disk, volume->blocks, found, error);
	if (r == -ENOTRECOVERABLE)
		return volume_fail(volume, error, "recover it, or erase it with 'wipefs --all'");
	if (r)
		return volume_fail(volume, error, NULL);
	notice("%s: what its journal held is lost, so run fsck before mounting it", volume->name);
	return 0;
}

static int remove_journal(struct volume *volume)
{
	struct found_journal found;
	struct cflru_error error;
	struct tenant tenant;
	int status, r = journal_find(&volume->disk, volume->blocks, &found, &error);
	bool marked = cflru_seal_marks(found.head, NULL);

	if (r == -ENODATA)
		return fail(EXIT_NOT_FOUND, "%s has no journal", volume->name);
	if (r && r != -ERANGE)
		return volume_fail(volume, &error, NULL);
	if (marked || !journal_is_disposable(&found)) {
		status = give_up(volume, &found, r, &error);
		if (status || r)
			return status;
	}

	tenant_examine(volume, found.head, &tenant, &error);
	if (found.condition == JOURNAL_OVERGROWN || tenant.bytes > found.header.start
									   << CFLRU_BLOCK_SHIFT) {
		printf("The file system on %s has taken the journal's place.\n", volume->name);
		return 0;
	}
	r = journal_erase(&volume->disk, &found.header);
	if (r)
		return fail_errno(-r, "cannot write to %s", volume->name);
	printf("Removed the journal of %s. The file system can grow into its place.\n",
	       volume->name);
	return 0;
}

static int run_remove(int argc __always_unused, char **argv)
{
	struct volume volume;
	int status = volume_open_journal(&volume, argv[0], partition, VOLUME_WRITE);

	status = status ?: remove_journal(&volume);
	volume_close(&volume);
	return status;
}

static const struct command_option options[] = {
	OPTION_PARTITION(&partition),
	{ .name = "force", .help = "give up what a sealed device's journal holds", .flag = &force },
	{},
};

static struct command journal_remove = {
	.name = "journal remove",
	.summary = "take the journal off a device",
	.usage = "DEVICE",
	.description =
		"A sealed device is refused: recover it first. --force instead gives up every\n"
		"write that is only in the journal, synced or not, and can leave the file system\n"
		"corrupt.\n",
	.examples = "cflructl journal remove /dev/mmcblk0p2\n",
	.options = options,
	.min_operands = 1,
	.max_operands = 1,
	.run = run_remove,
};

REGISTER_COMMAND(journal_remove);
