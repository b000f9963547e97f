// SPDX-License-Identifier: GPL-2.0-only
#include "find.h"
#include "journal/seal.h"
#include "journal/superblock.h"

const char *journal_condition_name(enum journal_condition condition)
{
	static const char *const names[] = {
		[JOURNAL_CLEAN] = "clean",     [JOURNAL_CHANGING] = "changing",
		[JOURNAL_SEALED] = "sealed",   [JOURNAL_CONFLICT] = "conflict",
		[JOURNAL_DAMAGED] = "damaged", [JOURNAL_OVERGROWN] = "overgrown",
	};

	return names[condition];
}

int journal_io_error(int r, const char *action, struct cflru_error *error)
{
	if (r)
		cflru_refuse(error, "Cannot %s: %s", action, strerror(-r));
	return r;
}

/* Sets *@verdict to what cflru_header_decode() says. Returns the disk's error. */
static int read_header(struct cflru_disk *disk, u64 block, struct cflru_journal_header *header,
		       int *verdict, struct cflru_error *error)
{
	u8 data[CFLRU_BLOCK_SIZE];
	int r = disk->read(disk, block, data, 1);

	if (!r)
		*verdict = cflru_header_decode(data, header, error);
	return journal_io_error(r, "read the journal's header", error);
}

/* Of several marks, that of an intact seal counts. */
static bool find_mark(const u8 *head, struct cflru_journal_header *mark)
{
	bool marked = false;

	for (u32 place = 0; place < CFLRU_SEAL_PLACES; place++) {
		if (!cflru_seal_mark(head, place, mark))
			continue;
		marked = true;
		if (cflru_seal_is_intact(head, mark))
			break;
	}
	return marked;
}

static int check_mark(const struct cflru_journal_header *mark, u64 blocks,
		      struct cflru_error *error)
{
	if (mark->start < CFLRU_HEAD_BLOCKS || mark->start > CFLRU_JOURNAL_MAX_START ||
	    mark->blocks < CFLRU_JOURNAL_MIN_BLOCKS || mark->blocks > CFLRU_JOURNAL_MAX_BLOCKS)
		cflru_refuse(error, "The seal is damaged: it names %u blocks from block %llu",
			     mark->blocks, mark->start);
	else if (mark->start + mark->blocks > blocks)
		cflru_refuse(error,
			     "It has been cut short: its seal needs %llu bytes, and it has %llu",
			     (mark->start + mark->blocks) << CFLRU_BLOCK_SHIFT,
			     blocks << CFLRU_BLOCK_SHIFT);
	else
		return 0;
	return -ERANGE;
}

/* The copy of a partition's journal can be the last block of the whole disk, and is not its own. */
static int find_copy(struct cflru_disk *disk, u64 end, struct cflru_journal_header *header,
		     struct cflru_error *error)
{
	struct cflru_journal_header copy;
	int verdict = 0, r = read_header(disk, end - 1, &copy, &verdict, error);

	if (r || verdict == -EOPNOTSUPP)
		return r ?: verdict;
	if (verdict || copy.start + copy.blocks != end) {
		cflru_refuse(error, "There is no journal");
		return -ENODATA;
	}
	*header = copy;
	return 0;
}

static bool is_overgrown(const struct found_journal *found, struct cflru_error *error)
{
	u64 bytes, limit = found->header.start << CFLRU_BLOCK_SHIFT;
	const struct cflru_superblock *kind = cflru_file_system(found->head, &bytes);

	if (found->marks || !kind || bytes <= limit)
		return false;
	cflru_refuse(error, "The %s file system has %llu bytes, and covers the journal at %llu",
		     kind->name, bytes, limit);
	return true;
}

/* @marked is whether the head has any mark; found->marks has only those that suit the header. */
static enum journal_condition judge(const struct found_journal *found, bool marked,
				    struct cflru_error *error)
{
	u32 state = found->header.state;

	if (state == CFLRU_STATE_CLEAN && !marked)
		return JOURNAL_CLEAN;
	if (state == CFLRU_STATE_CHANGING && (found->marks || !marked))
		return JOURNAL_CHANGING;
	if (state == CFLRU_STATE_SEALED && cflru_seal_is_intact(found->head, &found->header))
		return JOURNAL_SEALED;

	cflru_refuse(error, "%s",
		     state == CFLRU_STATE_SEALED && (found->marks || !marked) ?
			     "It has been changed under its seal" :
			     "It bears a seal that does not belong to its journal");
	return JOURNAL_CONFLICT;
}

/* For a damaged header. Without the copy, any window is allowed. */
static void take_window_from_copy(struct cflru_disk *disk, struct cflru_journal_header *header)
{
	struct cflru_journal_header copy = { .window_log = CFLRU_MAX_WINDOW_LOG };
	struct cflru_error ignored;

	find_copy(disk, header->start + header->blocks, &copy, &ignored);
	header->window_log = copy.window_log;
}

int journal_find(struct cflru_disk *disk, u64 blocks, struct found_journal *found,
		 struct cflru_error *error)
{
	struct cflru_journal_header header;
	int r = 0, verdict = 0;
	bool marked;

	memset(found, 0, sizeof(*found));
	if (blocks < CFLRU_HEAD_BLOCKS) {
		cflru_refuse(error, "There is no journal");
		return -ENODATA;
	}
	r = disk->read(disk, 0, found->head, CFLRU_HEAD_BLOCKS);
	if (r)
		return journal_io_error(r, "read the first blocks", error);

	marked = find_mark(found->head, &found->header);
	r = marked ? check_mark(&found->header, blocks, error) :
		     find_copy(disk, blocks, &found->header, error);
	r = r ?: read_header(disk, found->header.start, &header, &verdict, error);
	if (r)
		return r;

	found->marks = cflru_seal_marks(found->head, &found->header);
	if (is_overgrown(found, error)) {
		found->condition = JOURNAL_OVERGROWN;
		found->header.state = verdict ? CFLRU_STATE_CLEAN : header.state;
	} else if (verdict == -EOPNOTSUPP) {
		return verdict;
	} else if (verdict || header.start != found->header.start ||
		   header.blocks != found->header.blocks) {
		if (verdict != -EBADMSG)
			cflru_refuse(error, "The journal's header has been overwritten");
		found->condition = JOURNAL_DAMAGED;
		take_window_from_copy(disk, &found->header);
	} else {
		found->header = header;
		found->marks = cflru_seal_marks(found->head, &header);
		found->condition = judge(found, marked, error);
	}
	return 0;
}
