// SPDX-License-Identifier: GPL-2.0-only
#include <unistd.h>

#include "block.h"
#include "cli/error.h"
#include "cli/output.h"
#include "journal.h"
#include "journal/actions.h"
#include "journal/seal.h"
#include "journal/setup.h"
#include "mapper.h"
#include "ram.h"

/* Beside the file system's own journal, a cache needs as much again, but no more than this. */
#define ROOM_BESIDE_LOG (32ULL << 20)

/* A cache is not made larger than this share of the RAM unasked. */
#define RAM_SHARE 4

struct request {
	const char *path;
	bool dry_run;
	bool read_only;
	bool off;
	u32 new_blocks; /* of the journal to make if there is none, or 0 */
	struct volume volume;
	struct found_journal found;
};

static int parse_journal_setting(const char *value, u32 *new_blocks, struct cflru_error *error)
{
	*new_blocks = strcmp(value, "on") ? 0 : DEFAULT_JOURNAL_BLOCKS;
	if (*new_blocks || !strcmp(value, "off"))
		return 0;

	/* A bare number is the target's sector, copied from a table line. */
	if (value[strspn(value, "0123456789")] &&
	    !parse_journal_size("journal", value, new_blocks, error))
		return 0;
	return cflru_refuse(error,
			    "Invalid journal '%.40s': expected on, off, or a size from 1M to 1G",
			    value);
}

int check_journal_setting(const char *value, struct cflru_error *error)
{
	u32 blocks;

	return parse_journal_setting(value, &blocks, error);
}

static int recover_device(const struct request *request)
{
	struct recovery recovery = {};
	struct volume volume;
	int status;

	if (request->read_only)
		return fail(EXIT_DIRTY,
			    "%s needs 'cflructl journal recover' before a read-only cache",
			    request->path);
	if (request->dry_run) {
		if (!volume_is_in_use(&request->volume))
			notice("%s is sealed, and will be recovered first", request->path);
		return 0;
	}

	status = volume_open(&volume, request->path, NULL, VOLUME_WRITE);
	status = status ?: volume_recover(&volume, &recovery);
	if (!status)
		report_recovery(volume.name, &recovery);
	volume_close(&volume);
	return status;
}

/* Recovers the device if need be, and sets *@usable if there is a journal at its end. */
static int find_and_recover(struct request *request, bool *usable)
{
	struct found_journal *found = &request->found;
	struct volume *volume = &request->volume;
	struct cflru_error error;
	int status, r = journal_find(&volume->disk, volume->blocks, found, &error);

	if (r == -ENODATA)
		return 0;

	/* A failing device can still be cached as any other, unless it is seen to be sealed. */
	if (r && (r == -EOPNOTSUPP || request->new_blocks || cflru_seal_marks(found->head, NULL)))
		return volume_fail(volume, &error, NULL);
	if (r || found->condition == JOURNAL_OVERGROWN) {
		volume_notice(volume, &error, "no journal is used");
		return 0;
	}
	if (found->condition > JOURNAL_SEALED)
		return volume_fail(volume, &error, "see 'cflructl journal info'");

	status = found->condition == JOURNAL_CLEAN ? 0 : recover_device(request);
	if (status)
		return status;
	*usable = found->header.start + found->header.blocks == volume->blocks;
	if (!*usable)
		notice("%s has grown, so its journal is no longer at its end", request->path);
	if (found->condition == JOURNAL_CLEAN || request->dry_run)
		return 0;
	r = volume->disk.read(&volume->disk, 0, found->head, CFLRU_HEAD_BLOCKS);
	return r ? fail_errno(-r, "cannot read %s", request->path) : 0;
}

/* Nobody may be watching, so the end is taken only if it is known to be free. */
static int make_journal(const struct request *request, const struct tenant *tenant,
			struct cflru_journal_header *header)
{
	u64 blocks = request->volume.blocks;
	struct volume volume;
	int status;

	*header = (struct cflru_journal_header){
		.start = blocks - min_t(u64, blocks, request->new_blocks),
		.blocks = request->new_blocks,
		.window_log = CFLRU_DEFAULT_WINDOW_LOG,
	};
	if (!tenant->bytes || header->start < CFLRU_HEAD_BLOCKS)
		return fail(EXIT_FAILURE,
			    "%s has no known room for a journal: see 'cflructl journal format'",
			    request->path);
	if (is_in_the_way(tenant, header))
		return refuse_for_room(&request->volume, tenant, header);
	if (request->dry_run) {
		notice("%s will get a new journal", request->path);
		return 0;
	}

	status = volume_open(&volume, request->path, NULL, VOLUME_WRITE);
	status = status ?: volume_format(&volume, header);
	if (!status)
		report_format(volume.name, header);
	volume_close(&volume);
	return status;
}

static int lay_out(struct request *request, struct device_layout *layout)
{
	struct cflru_journal_header *header = &request->found.header;
	struct cflru_error error;
	struct tenant tenant;
	bool usable = false;
	int status = find_and_recover(request, &usable);

	if (status || (!usable && (!request->new_blocks || request->read_only)))
		return status;

	/* Whether such a format ends before the journal or with the device cannot be told. */
	if (tenant_examine(&request->volume, request->found.head, &tenant, &error))
		return volume_fail(&request->volume, &error,
				   usable ? "run 'cflructl journal remove' on it" : NULL);
	if (!usable)
		status = make_journal(request, &tenant, header);
	else if (is_in_the_way(&tenant, header))
		status = refuse_for_room(&request->volume, &tenant, header);

	layout->sectors = header->start * BLOCK_SECTORS;
	if (!request->off && !status) {
		layout->journal_blocks = header->blocks;
		layout->log_bytes = tenant.log_bytes;
	}
	return status;
}

int journal_prepare(const struct cache_plan *plan, const char *path, dev_t number, bool dry_run,
		    struct device_layout *layout)
{
	const char *setting = pairs_get(&plan->settings, "journal");
	struct request request = {
		.path = path,
		.dry_run = dry_run,
		.read_only = plan->read_only || block_number(number, "ro"),
		.off = setting && !strcmp(setting, "off"),
	};
	struct cflru_error error;
	int status;

	*layout = (struct device_layout){ .sectors = block_number(number, "size") };
	if (setting && parse_journal_setting(setting, &request.new_blocks, &error))
		return fail(EXIT_USAGE, "%s", error.text);

	/* Reading a suspended device would wait for it. The survey says that it has not looked. */
	if (dry_run && access(path, R_OK))
		return 0;
	if (block_number(number, "dm/suspended")) {
		status = request.new_blocks ? fail(EXIT_BUSY, "%s is suspended", path) : 0;
	} else {
		status = volume_open(&request.volume, path, NULL, VOLUME_LOOK);
		status = status ?: lay_out(&request, layout);
		volume_close(&request.volume);
	}

	if (!status && !layout->journal_blocks && pairs_has(&plan->settings, "mode", "delayed"))
		return fail(EXIT_FAILURE,
			    "%s: mode delayed needs a journal on %s: see 'cflructl journal format'",
			    plan->name, path);
	return status;
}

u64 journal_cache_bytes(u64 log_bytes)
{
	return log_bytes + min(log_bytes, ROOM_BESIDE_LOG);
}

u64 journal_size_cache(const char *name, const struct device_layout *layout, u64 blocks,
		       bool may_grow)
{
	u64 bytes = journal_cache_bytes(layout->log_bytes);
	u64 wanted = min(bytes >> CFLRU_BLOCK_SHIFT, layout->sectors / BLOCK_SECTORS);
	char log[BYTES_TEXT], size[BYTES_TEXT];

	if (blocks >= wanted)
		return blocks;
	format_bytes(layout->log_bytes, log);
	format_bytes(wanted << CFLRU_BLOCK_SHIFT, size);
	if (may_grow && wanted <= min(ram_blocks() / RAM_SHARE, ram_room())) {
		notice("%s: chose a size of %s, to hold the file system's own journal of %s", name,
		       size, log);
		return wanted;
	}
	notice("%s: the file system's own journal of %s needs a cache of %s, which is more than %s",
	       name, log, size, may_grow ? "the RAM can spare" : "was asked for");
	notice("  it will save less; for ext4, see 'cflructl journal format --cut-ext4-journal'");
	return blocks;
}

static int open_below(const struct target *cache, struct volume *volume, enum volume_access access)
{
	char *path = block_path(block_parse_number(cache->arguments));
	int status = volume_open(volume, path, NULL, access);

	free(path);
	return status;
}

int journal_follow(const struct target *cache, u64 *sectors)
{
	u64 journal_blocks = pairs_number(&cache->stats, "journal_blocks");
	u64 blocks = *sectors / BLOCK_SECTORS;
	struct found_journal found;
	struct cflru_error error;
	struct volume volume;
	int status;

	if (journal_blocks) {
		*sectors = (blocks - min(blocks, journal_blocks)) * BLOCK_SECTORS;
		return 0;
	}
	if (*sectors <= cache->length ||
	    block_number(block_parse_number(cache->arguments), "dm/suspended"))
		return 0;

	/* A journal that was turned off keeps its place. */
	status = open_below(cache, &volume, VOLUME_LOOK);
	if (!status && !journal_find(&volume.disk, volume.blocks, &found, &error) &&
	    found.condition != JOURNAL_OVERGROWN)
		*sectors = found.header.start * BLOCK_SECTORS;
	volume_close(&volume);
	return status;
}

/* Nothing is written below the old journal's start, where the cache is at work. */
static int rewrite_headers(struct volume *volume, const struct target *cache, u64 sector)
{
	struct cflru_journal_header header;
	u8 block[CFLRU_BLOCK_SIZE];
	struct cflru_error error;
	int r = volume->disk.read(&volume->disk, cache->length / BLOCK_SECTORS, block, 1);

	if (r)
		return fail_errno(-r, "cannot read %s", volume->name);
	if (cflru_header_decode(block, &header, &error))
		return volume_fail(volume, &error, NULL);
	if (header.start * BLOCK_SECTORS != cache->length || header.state != CFLRU_STATE_CLEAN)
		return fail(EXIT_FAILURE,
			    "the journal of %s is not as the cache should have left it",
			    volume->name);

	r = journal_erase(&volume->disk, &header);
	header.start = sector / BLOCK_SECTORS;
	r = r ?: journal_format(&volume->disk, &header);
	return r ? fail_errno(-r, "cannot write to %s", volume->name) : 0;
}

int journal_move(const struct target *cache, u64 sector)
{
	struct volume volume;
	int status = open_below(cache, &volume, VOLUME_SHARE);

	status = status ?: mapper_message(cache, "journal off");
	status = status ?: rewrite_headers(&volume, cache, sector);
	volume_close(&volume);
	return status;
}
