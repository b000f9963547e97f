// SPDX-License-Identifier: GPL-2.0-only
#include <unistd.h>

#include "actions.h"
#include "cli/error.h"
#include "cli/output.h"
#include "cli/parse.h"
#include "cli/progress.h"
#include "e2fsprogs.h"
#include "journal/seal.h"
#include "setup.h"

int parse_journal_size(const char *key, const char *text, u32 *blocks, struct cflru_error *error)
{
	u64 bytes;

	if (parse_bytes(key, text, &bytes, error))
		return -EINVAL;
	if (bytes < (u64)CFLRU_JOURNAL_MIN_BLOCKS * CFLRU_BLOCK_SIZE ||
	    bytes > (u64)CFLRU_JOURNAL_MAX_BLOCKS * CFLRU_BLOCK_SIZE)
		return cflru_refuse(error, "Invalid %s '%.40s': expected a size from 1M to 1G", key,
				    text);
	*blocks = bytes / CFLRU_BLOCK_SIZE;
	return 0;
}

struct shown_recovery {
	struct recovery recovery;
	int stage;
};

static void show_progress(struct recovery *recovery, enum recovery_stage stage, u64 done, u64 total)
{
	struct shown_recovery *shown = container_of(recovery, struct shown_recovery, recovery);

	if (shown->stage != (int)stage)
		progress_start(stage == RECOVERY_READING ? "Reading the journal" : "Writing",
			       total);
	shown->stage = stage;
	progress_set(done);
}

static const char *advice_for(int error, const struct recovery *recovery)
{
	switch (error) {
	case -EBADMSG:
		return "nothing was written. 'cflructl journal recover --force' replays the rest";
	case -ESTALE:
		return recovery->condition == JOURNAL_OVERGROWN ?
			       "it was sealed at the time, and what the journal held is lost" :
			       "'cflructl journal remove --force' gives the journal up";
	case -ENOTRECOVERABLE:
		return recovery->condition == JOURNAL_DAMAGED ?
			       "nothing was written. 'cflructl journal remove' takes it away" :
			       "nothing was written";
	case -EIO:
	case -EROFS:
	case -EPERM:
		return "for a worn card, see 'cflructl journal recover --output IMAGE --force'";
	default:
		return NULL;
	}
}

int volume_recover(struct volume *volume, struct recovery *recovery)
{
	struct shown_recovery shown = { .recovery = *recovery, .stage = -1 };
	struct cflru_error error;
	int r;

	shown.recovery.progress = show_progress;
	shown.recovery.max_memory = (u64)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / 8 * 7;
	r = journal_recover(&volume->disk, volume->blocks, &shown.recovery, &error);
	progress_finish();
	*recovery = shown.recovery;
	recovery->progress = NULL;

	if (r && r != -ENODATA)
		return volume_fail(volume, &error, advice_for(r, recovery));
	if (recovery->damaged && !recovery->dry_run)
		volume_notice(volume, &error,
			      "writes have been lost, so run fsck before mounting it");
	return 0;
}

void report_recovery(const char *name, const struct recovery *recovery)
{
	char size[BYTES_TEXT];

	if (recovery->condition == JOURNAL_CLEAN || recovery->condition == JOURNAL_OVERGROWN)
		printf("Nothing to recover: %s is not sealed.\n", name);
	else
		printf("Recovered %s: wrote %s from %llu commit%s.\n", name,
		       format_bytes(recovery->blocks * CFLRU_BLOCK_SIZE, size), recovery->commits,
		       recovery->commits == 1 ? "" : "s");
}

int volume_plan_journal(struct volume *volume, struct cflru_journal_header *header,
			struct tenant *tenant)
{
	char has[BYTES_TEXT], wanted[BYTES_TEXT];
	struct found_journal old;
	struct cflru_error error;
	int r = journal_find(&volume->disk, volume->blocks, &old, &error);

	if (r && r != -ENODATA)
		return volume_fail(volume, &error, NULL);
	if (!r && old.condition == JOURNAL_CONFLICT)
		return volume_fail(volume, &error, "see 'cflructl journal remove --force'");
	if (!r && !journal_is_disposable(&old))
		return fail(EXIT_DIRTY, "%s is sealed: run 'cflructl journal recover' on it first",
			    volume->name);

	if (volume->blocks < header->blocks + CFLRU_HEAD_BLOCKS)
		return fail(EXIT_FAILURE, "%s has only %s, too little for a journal of %s",
			    volume->name, format_bytes(volume->bytes, has),
			    format_bytes((u64)header->blocks * CFLRU_BLOCK_SIZE, wanted));
	header->start = volume->blocks - header->blocks;
	if (tenant_examine(volume, old.head, tenant, &error))
		return volume_fail(volume, &error, NULL);
	return 0;
}

int refuse_for_room(const struct volume *volume, const struct tenant *tenant,
		    const struct cflru_journal_header *header)
{
	u64 limit = header->start << CFLRU_BLOCK_SHIFT;
	char excess[BYTES_TEXT];

	return fail(EXIT_FAILURE,
		    "%s: its %s reaches %s into the journal's place, and must end by %lluK; %s",
		    volume->name, tenant->type, format_bytes(tenant->bytes - limit, excess),
		    limit >> 10,
		    tenant->is_ext ? "'cflructl journal format --shrink' shrinks it" :
				     "shrink it, or enlarge the partition");
}

int volume_format(struct volume *volume, const struct cflru_journal_header *header)
{
	struct found_journal old;
	struct cflru_error error;
	struct tenant tenant;
	int r = journal_find(&volume->disk, volume->blocks, &old, &error);

	if ((r && r != -ENODATA) || tenant_examine(volume, old.head, &tenant, &error))
		return volume_fail(volume, &error, NULL);
	if (cflru_seal_marks(old.head, NULL) || header->start + header->blocks != volume->blocks)
		return fail(EXIT_FAILURE, "%s has changed meanwhile", volume->name);
	if (is_in_the_way(&tenant, header))
		return refuse_for_room(volume, &tenant, header);

	r = r || old.condition == JOURNAL_OVERGROWN ? 0 : journal_erase(&volume->disk, &old.header);
	r = r ?: journal_format(&volume->disk, header);
	return r ? fail_errno(-r, "cannot write to %s", volume->name) : 0;
}

void report_format(const char *name, const struct cflru_journal_header *header)
{
	char size[BYTES_TEXT];

	printf("Made a journal of %s at sector %llu of %s.\n",
	       format_bytes((u64)header->blocks * CFLRU_BLOCK_SIZE, size),
	       header->start * CFLRU_SECTORS_PER_BLOCK, name);
}

/* e2fsprogs opens the device exclusively too, so the volume is closed meanwhile. */
static int change_ext4(struct volume *volume, const struct tenant *tenant,
		       const struct cflru_journal_header *header, bool cut)
{
	char *path;
	int status;

	/* Given an offset into a file, resize2fs would cut the file off within the partition. */
	if (volume->partition)
		return fail(EXIT_FAILURE, "to change ext4, name the partition's own device%s",
			    volume->is_file ? "; 'losetup --partscan' makes one" : "");

	path = need(strdup(volume->path));
	volume_close(volume);
	status = ext4_check(path, tenant->last_mount);
	if (!status && cut)
		status = ext4_cut_journal(path);

	/* Last, since it may uncover an old journal that looks like a conflict until replaced. */
	if (!status && is_in_the_way(tenant, header))
		status = ext4_shrink(path, header->start << CFLRU_BLOCK_SHIFT);
	if (status)
		notice("no journal was made");
	status = status ?: volume_open(volume, path, NULL, VOLUME_WRITE);
	free(path);
	return status;
}

int volume_install_journal(struct volume *volume, const struct tenant *tenant,
			   const struct cflru_journal_header *header, bool cut)
{
	int status = 0;

	if (tenant->is_ext && (cut || is_in_the_way(tenant, header)))
		status = change_ext4(volume, tenant, header, cut);
	status = status ?: volume_format(volume, header);
	if (!status)
		report_format(volume->name, header);
	return status;
}
