// SPDX-License-Identifier: GPL-2.0-only
#include "autopsy.h"
#include "journal/recover.h"
#include "journal/seal.h"
#include "lib/random.h"
#include "superblocks.h"

/* The disk that recovery works on, and one power cut during that. */
static struct {
	struct volatile_disk disk;
	struct cflru_error error;
	u64 *random;
	struct image *cut;
	u32 weight; /* of the moments so far, of which the cut is one */
} bench;

const char *autopsy_bare(const struct image *image, const struct cflru_journal_header *header,
			 const struct oracle *oracle)
{
	struct cflru_journal_header now;
	static u8 head[CFLRU_HEAD_SIZE];
	u32 marks;

	if (cflru_header_decode(image->blocks[header->start]->data, &now, &bench.error))
		return bench.error.text;
	image_read(image, 0, head, CFLRU_HEAD_BLOCKS);
	marks = cflru_seal_marks(head, NULL);
	if (marks && cflru_seal_is_intact(head, &now) && !is_mountable(head))
		return NULL;

	/* A seal of several sectors goes on and comes off while all else is legal. */
	if (marks && now.state != CFLRU_STATE_CHANGING)
		return "the seal is broken";
	return oracle_object(oracle, image, marks);
}

/* The few steps that take the seal off weigh more than the many blocks that go home. */
static void consider_cut(struct volatile_disk *disk, u64 block)
{
	u32 weight = block >= CFLRU_HEAD_BLOCKS && block < HOME_BLOCKS ? 1 : 8;

	bench.weight += weight;
	if (cflru_random_below(bench.random, bench.weight) < weight)
		disk_cut_power(disk, bench.random, bench.cut);
}

static int recover(const struct image *image, const struct cflru_journal_header *header,
		   struct recovery *recovery, u64 *random, struct image *cut)
{
	disk_init(&bench.disk, image, 0);
	bench.disk.watch = cut ? consider_cut : NULL;
	bench.random = random;
	bench.cut = cut;
	bench.weight = 0;
	return journal_recover(&bench.disk.device.disk, header->start + header->blocks, recovery,
			       &bench.error);
}

static const char *check_writes(const struct cflru_journal_header *header)
{
	struct cflru_journal_header now;
	static u8 head[CFLRU_HEAD_SIZE];
	u32 block;

	for (block = CFLRU_HEAD_BLOCKS; block < DISK_BLOCKS; block++) {
		if (block < header->start && bench.disk.writes[block] > 1)
			return "it wrote a block twice";
		if (block > header->start + CFLRU_KEPT_BLOCK && bench.disk.writes[block])
			return "it wrote over records";
	}
	if (bench.disk.nr_cached)
		return "it left writes unflushed";

	image_read(&bench.disk.durable, 0, head, CFLRU_HEAD_BLOCKS);
	if (cflru_header_decode(bench.disk.durable.blocks[header->start]->data, &now, &bench.error))
		return bench.error.text;
	if (now.state != CFLRU_STATE_CLEAN || cflru_seal_marks(head, NULL))
		return "it left the device sealed";
	return NULL;
}

static bool is_same_home(const struct image *a, const struct image *b)
{
	u32 block;

	for (block = 0; block < HOME_BLOCKS; block++)
		if (a->blocks[block] != b->blocks[block] &&
		    memcmp(a->blocks[block]->data, b->blocks[block]->data, CFLRU_BLOCK_SIZE))
			return false;
	return true;
}

/* Until recovery has finished the seal has to stay, or else all but its sectors is final. */
static const char *check_cut(const struct image *cut, const struct image *final,
			     const struct cflru_journal_header *header)
{
	static u8 head[CFLRU_HEAD_SIZE], real[CFLRU_HEAD_SIZE];
	struct image mended = *cut;
	struct cflru_journal_header now;

	if (cflru_header_decode(cut->blocks[header->start]->data, &now, &bench.error))
		return bench.error.text;
	image_read(cut, 0, head, CFLRU_HEAD_BLOCKS);
	if (cflru_seal_is_intact(head, &now) && !is_mountable(head))
		return NULL;

	image_read(final, 0, real, CFLRU_HEAD_BLOCKS);
	cflru_seal_copy(head, real, cflru_seal_marks(head, NULL));
	image_write(&mended, 0, head, CFLRU_HEAD_BLOCKS);
	return is_same_home(&mended, final) ? NULL : "it took the seal off too early";
}

const char *autopsy_recover(struct image *image, const struct cflru_journal_header *header,
			    u64 *random, u32 cuts)
{
	struct image cut = *image, first;
	const char *objection;
	u32 round;

	for (round = 0; round <= cuts; round++) {
		struct recovery recovery = {};

		if (recover(&cut, header, &recovery, random, round < cuts ? &cut : NULL))
			return bench.error.text;
		*image = bench.disk.durable;
		if (!round)
			first = *image;

		objection = check_writes(header);
		if (!objection && round < cuts)
			objection = check_cut(&cut, image, header);
		if (objection)
			return objection;
		if (!is_same_home(image, &first))
			return "it gave another result when it was cut off and repeated";
	}
	return NULL;
}

const char *autopsy_damage(struct image *image, const struct cflru_journal_header *header,
			   u64 *random, u64 block)
{
	static u8 data[CFLRU_RECORD_SIZE];
	struct recovery recovery = {};
	struct cflru_record record;
	u32 at, blocks;

	blocks = min_t(u64, DISK_BLOCKS - block, CFLRU_RECORD_BLOCKS);
	image_read(image, block, data, blocks);
	if (!cflru_record_decode(data, blocks, &record))
		return "there is no record to damage";
	at = cflru_random_below(random, CFLRU_RECORD_HEADER +
						(cflru_random(random) & 1 ? record.length : 0));
	data[at] ^= BIT(cflru_random_below(random, 8));
	image_write(image, block, data, cflru_record_blocks(&record));

	if (recover(image, header, &recovery, random, NULL) != -EBADMSG)
		return "recovery did not report it";
	if (memcmp(&bench.disk.current, image, sizeof(*image)))
		return "recovery wrote without being forced";

	recovery = (struct recovery){ .force = true };
	if (recover(image, header, &recovery, random, NULL))
		return bench.error.text;
	return recovery.damaged ? check_writes(header) : "forced recovery did not report it";
}
