// SPDX-License-Identifier: GPL-2.0-only
#include "chain.h"
#include "journal/seal.h"
#include "journal/sealer.h"
#include "recover.h"
#include "replay.h"

/* A lap that is live, and the commit with which it ends. */
struct live_lap {
	u32 number;
	u64 last_commit; /* 0 to leave the lap out */
	u32 checksum; /* of that commit's last record */
	bool cut_short; /* by damage, so the checksum is not known */
};

struct job {
	struct cflru_disk *disk;
	struct recovery *recovery;
	struct cflru_error *error;
	struct found_journal found;
	struct chain chain;
	struct replay replay;
	u8 kept[CFLRU_BLOCK_SIZE];

	struct live_lap laps[2]; /* the older first */
	u64 done; /* blocks of the current stage */
	u64 total;

	/* Neighbouring blocks that wait to be written together. */
	u64 run_start;
	u32 run_blocks;
	u8 run[CFLRU_RECORD_SIZE];
};

static void advance(struct job *job, enum recovery_stage stage, u64 blocks)
{
	job->done += blocks;
	if (job->recovery->progress)
		job->recovery->progress(job->recovery, stage, min(job->done, job->total),
					job->total);
}

/* Keeps the first description of damage. Returns 0 if recovery is to go on. */
static int note_damage(struct job *job, const struct cflru_error *damage)
{
	if (!job->recovery->damaged)
		*job->error = *damage;
	job->recovery->damaged = true;
	return job->recovery->force ? 0 : -EBADMSG;
}

static int note_gap(struct job *job, u64 before, u64 later)
{
	struct cflru_error damage;

	cflru_refuse(&damage, "The journal is damaged: commit %llu cannot be read, though %llu can",
		     before + 1, later);
	return note_damage(job, &damage);
}

static int add_older_lap(struct job *job, const struct lap *newer, const struct lap *older)
{
	u64 last = newer->first.commit - 1;
	struct cflru_error damage;

	/* A sealing's first commit may have failed in lap 0, and been made again in lap 1. */
	if (newer->last.oldest == newer->last.lap || !last)
		return 0;
	if (!older->whole || older->first.lap != newer->last.oldest ||
	    older->first.lap + 1 != newer->first.lap || older->first.commit > last) {
		cflru_refuse(&damage,
			     "The journal is damaged: the commits before %llu cannot be read",
			     newer->first.commit);
		return note_damage(job, &damage);
	}

	job->laps[0] = (struct live_lap){
		.number = older->first.lap,
		.last_commit = min(last, older->last.commit),
		.checksum = newer->first.previous,
		.cut_short = older->last.commit < last,
	};
	job->total += older->blocks;
	return job->laps[0].cut_short ? note_gap(job, older->last.commit, newer->first.commit) : 0;
}

static int find_live_laps(struct job *job)
{
	struct lap older = chain_survey(&job->chain, 0), newer = chain_survey(&job->chain, 1);
	u64 highest = max(older.highest, newer.highest);
	struct cflru_error damage;
	int r = 0;

	if (older.whole && (!newer.whole || older.first.lap > newer.first.lap))
		swap(older, newer);
	job->laps[1] = (struct live_lap){
		.number = newer.last.lap,
		.last_commit = newer.last.commit,
		.checksum = newer.last.checksum,
	};
	job->total = newer.blocks;

	if (job->chain.unreadable) {
		cflru_refuse(&damage, "The device cannot read %u of the journal's blocks",
			     job->chain.unreadable);
		r = note_damage(job, &damage);
	}

	/* The commit after the last whole one is where the power was cut. */
	if (!r && highest > newer.last.commit && highest - newer.last.commit > 1)
		r = note_gap(job, newer.last.commit, highest);

	/* A failed commit that has landed must not pass for the one that was made in its stead. */
	if (!r && newer.whole && older.latest.commit == newer.last.commit + 1 &&
	    older.latest.previous != newer.last.checksum)
		r = note_gap(job, newer.last.commit - 1, older.latest.commit);
	return r || !newer.whole ? r : add_older_lap(job, &newer, &older);
}

/* For damage, returns -EBADMSG and makes @lap end before it. */
static int replay_lap(struct job *job, struct live_lap *lap, struct cflru_error *error)
{
	const struct cflru_record *record = &job->chain.record;
	u64 replayed = 0;
	int r = 0;

	chain_rewind(&job->chain, lap->number);
	replay_begin_lap(&job->replay);
	while (!r && replayed < lap->last_commit) {
		const u8 *payload = chain_next(&job->chain);
		bool last = record->flags & CFLRU_RECORD_LAST;

		if (!payload) {
			cflru_refuse(error, "The journal reads differently the second time");
			return -EIO;
		}
		r = replay_record(&job->replay, record, payload, error);
		if (!r && last && record->commit == lap->last_commit && !lap->cut_short &&
		    record->checksum != lap->checksum) {
			cflru_refuse(error, "The journal is damaged: its halves do not link up");
			r = -EBADMSG;
		}
		if (!r && last)
			replayed = record->commit;
		advance(job, RECOVERY_READING, cflru_record_blocks(record));
	}

	if (r == -EBADMSG) {
		lap->last_commit = replayed;
		lap->cut_short = true;
	}
	return r;
}

/* A commit counts wholly or not at all, so after damage in one it all begins again. */
static int replay_laps(struct job *job)
{
	struct cflru_error error;
	int r;

	do {
		replay_clear(&job->replay);
		job->done = 0;
		r = replay_lap(job, &job->laps[0], &error) ?:
							     replay_lap(job, &job->laps[1], &error);
	} while (r == -EBADMSG && !note_damage(job, &error));

	if (r == -ENOMEM)
		cflru_refuse(job->error, "There is no memory for more than %llu of its blocks",
			     job->replay.entries);
	else if (r == -EIO)
		*job->error = error;
	return r;
}

/* Gives an entry its other sectors, from home. */
static int complete_entry(struct replay_entry *entry, void *context)
{
	struct job *job = context;
	int r;

	if (entry->sectors == U8_MAX)
		return 0;
	r = job->disk->read(job->disk, entry->block, job->run, 1);
	for (size_t at = 0; at < CFLRU_BLOCK_SIZE; at += CFLRU_SECTOR_SIZE)
		if (!r && !(entry->sectors & BIT(at / CFLRU_SECTOR_SIZE)))
			memcpy(entry->data + at, job->run + at, CFLRU_SECTOR_SIZE);
	return journal_io_error(r, "read a block that the journal has a part of", job->error);
}

static int read_journal(struct job *job)
{
	struct recovery *recovery = job->recovery;
	int r = find_live_laps(job) ?: replay_laps(job);

	if (r)
		return r;
	recovery->commits = job->replay.commits;
	recovery->blocks = job->replay.entries;
	return replay_each(&job->replay, complete_entry, job);
}

/* With no commit, the real head is the device's, with its marked sectors as they were kept. */
static int read_kept_head(struct job *job)
{
	const struct found_journal *found = &job->found;
	int r = job->disk->read(job->disk, found->header.start + CFLRU_KEPT_BLOCK, job->kept, 1);

	if (r)
		return journal_io_error(r, "read the journal", job->error);
	memcpy(job->replay.head, found->head, CFLRU_HEAD_SIZE);
	if (!found->marks ||
	    cflru_seal_restore(job->replay.head, found->marks, job->kept, found->header.id))
		return 0;
	cflru_refuse(job->error, "The journal has lost the sectors that the seal replaces");
	return -ENOTRECOVERABLE;
}

static int write_run(struct job *job)
{
	u32 blocks = job->run_blocks;
	int r = blocks ? job->disk->write(job->disk, job->run_start, job->run, blocks, false) : 0;

	job->run_blocks = 0;
	advance(job, RECOVERY_WRITING, blocks);
	return r;
}

static int write_entry(struct replay_entry *entry, void *context)
{
	struct job *job = context;
	int r = 0;

	if (job->run_blocks == CFLRU_RECORD_BLOCKS ||
	    entry->block != job->run_start + job->run_blocks)
		r = write_run(job);
	if (!job->run_blocks)
		job->run_start = entry->block;
	memcpy(job->run + (size_t)job->run_blocks++ * CFLRU_BLOCK_SIZE, entry->data,
	       CFLRU_BLOCK_SIZE);
	return r;
}

/* Starts the sealer where the kernel's stood, and lets it finish. */
static int write_all(struct job *job, struct cflru_sealer *sealer, bool sealed)
{
	const u8 *real = job->replay.head;
	int r;

	memcpy(sealer->head, sealed ? job->found.head : real, CFLRU_HEAD_SIZE);
	sealer->step = sealed ? CFLRU_SEALED : CFLRU_UNSEALING;
	if (!sealed) {
		memcpy(sealer->kept, job->kept, CFLRU_BLOCK_SIZE);
		sealer->unwritten = cflru_seal_blocks(job->found.marks);
	}

	job->done = 0;
	job->total = job->replay.entries;
	r = replay_each(&job->replay, write_entry, job) ?: write_run(job);
	r = r ?: job->disk->flush(job->disk);
	return journal_io_error(r ?: cflru_unseal(sealer, real), "write", job->error);
}

static int out_of_memory(struct cflru_error *error)
{
	cflru_refuse(error, "There is not enough memory");
	return -ENOMEM;
}

static int replay_and_unseal(struct job *job)
{
	const struct cflru_journal_header *header = &job->found.header;
	bool sealed = job->found.condition != JOURNAL_CHANGING &&
		      cflru_seal_is_intact(job->found.head, header);
	u64 max_entries = (job->recovery->max_memory ?: U64_MAX) / sizeof(struct replay_entry);
	struct cflru_arena arena = {};
	struct cflru_sealer sealer;
	int r = 0;

	chain_init(&job->chain, job->disk, header);
	if (replay_init(&job->replay, header, max_entries) ||
	    cflru_sealer_init(&sealer, &arena, job->disk, header))
		r = out_of_memory(job->error);
	if (!r && sealed)
		r = read_journal(job);
	if (!r && !job->replay.commits)
		r = read_kept_head(job);
	if (!r && !job->recovery->dry_run)
		r = write_all(job, &sealer, sealed);
	cflru_arena_free(&arena);
	replay_exit(&job->replay);
	return r;
}

/* The error already says what journal_find() has found wrong. */
static int recover_found(struct job *job)
{
	const struct found_journal *found = &job->found;

	job->recovery->condition = found->condition;
	switch (found->condition) {
	case JOURNAL_CLEAN:
		return 0;
	case JOURNAL_OVERGROWN:
		return found->header.state == CFLRU_STATE_SEALED ? -ESTALE : 0;
	case JOURNAL_CONFLICT:
		return -ESTALE;
	case JOURNAL_DAMAGED:
		/* With no seal, nothing shows that the header's block is still the journal's. */
		if (!found->marks)
			return -ENOTRECOVERABLE;
		return note_damage(job, job->error) ?: replay_and_unseal(job);
	default:
		return replay_and_unseal(job);
	}
}

int journal_recover(struct cflru_disk *disk, u64 blocks, struct recovery *recovery,
		    struct cflru_error *error)
{
	struct job *job = malloc(sizeof(*job));
	int r;

	recovery->condition = JOURNAL_CLEAN;
	recovery->commits = 0;
	recovery->blocks = 0;
	recovery->damaged = false;
	if (!job)
		return out_of_memory(error);

	/* The rest is mostly buffers, and is set when it is needed. */
	job->disk = disk;
	job->recovery = recovery;
	job->error = error;
	job->laps[0] = (struct live_lap){};
	job->run_start = 0;
	job->run_blocks = 0;

	r = journal_find(disk, blocks, &job->found, error) ?: recover_found(job);
	free(job);
	return r;
}
