// SPDX-License-Identifier: GPL-2.0-only
#include "../lib/random.h"
#include "seal.h"
#include "sealer.h"
#include "superblock.h"

int cflru_sealer_init(struct cflru_sealer *sealer, struct cflru_arena *arena,
		      struct cflru_disk *disk, const struct cflru_journal_header *header)
{
	*sealer = (struct cflru_sealer){
		.disk = disk,
		.header = *header,
		.head = cflru_arena_alloc(arena, 1, CFLRU_HEAD_SIZE),
		.kept = cflru_arena_alloc(arena, 1, CFLRU_BLOCK_SIZE),
		.scratch = cflru_arena_alloc(arena, 1, CFLRU_HEAD_SIZE),
	};
	return sealer->head && sealer->kept && sealer->scratch ? 0 : -ENOMEM;
}

void cflru_sealer_inherit(struct cflru_sealer *sealer, const struct cflru_sealer *old)
{
	sealer->header = old->header;
	sealer->step = old->step;
	sealer->unwritten = old->unwritten;
	memcpy(sealer->head, old->head, CFLRU_HEAD_SIZE);
	memcpy(sealer->kept, old->kept, CFLRU_BLOCK_SIZE);
}

/* As cflru_sealer_load(), but it leaves the head in the scratch. */
static int examine(struct cflru_sealer *sealer, struct cflru_error *error)
{
	struct cflru_disk *disk = sealer->disk;
	struct cflru_journal_header found = {};
	int bad_header = 0;
	int r = disk->read(disk, sealer->header.start, sealer->scratch, 1);

	if (!r) {
		bad_header = cflru_header_decode(sealer->scratch, &found, error);
		r = disk->read(disk, 0, sealer->scratch, CFLRU_HEAD_BLOCKS);
	}
	if (r) {
		/* The device's own error could pass for one of the verdicts below. */
		cflru_refuse(error, "Cannot read the journal: error %d", r);
		return -EIO;
	}
	if (cflru_seal_marks(sealer->scratch, NULL) ||
	    (!bad_header && found.state != CFLRU_STATE_CLEAN)) {
		cflru_refuse(error, "The journal needs recovery: run 'cflructl journal recover'");
		return -EUCLEAN;
	}
	if (bad_header)
		return -EINVAL;
	if (!cflru_same_journal(&found, &sealer->header))
		return cflru_refuse(error, "The journal has been formatted anew");
	return 0;
}

int cflru_sealer_load(struct cflru_sealer *sealer, struct cflru_error *error)
{
	u64 bytes, limit = sealer->header.start << CFLRU_BLOCK_SHIFT;
	const struct cflru_superblock *kind;
	int r = examine(sealer, error);

	if (r)
		return r;
	kind = cflru_file_system(sealer->scratch, &bytes);
	if (kind && bytes > limit)
		return cflru_refuse(error,
				    "The %s file system of %llu bytes reaches into the journal",
				    kind->name, bytes);
	memcpy(sealer->head, sealer->scratch, CFLRU_HEAD_SIZE);
	return 0;
}

static int write_state(struct cflru_sealer *sealer, enum cflru_journal_state state)
{
	sealer->header.state = state;
	cflru_header_encode(&sealer->header, sealer->scratch);
	return sealer->disk->write(sealer->disk, sealer->header.start, sealer->scratch, 1, true);
}

static int write_head(struct cflru_sealer *sealer)
{
	u32 block;
	int r;

	for (block = 0; block < CFLRU_HEAD_BLOCKS; block++) {
		if (!(sealer->unwritten & BIT(block)))
			continue;
		r = sealer->disk->write(sealer->disk, block,
					sealer->head + block * CFLRU_BLOCK_SIZE, 1, true);
		if (r)
			return r;
		sealer->unwritten &= ~BIT(block);
	}
	return 0;
}

/*
 * Sealing and unsealing take the same steps. The unwritten blocks differ from
 * the device only in the seal's sectors, so it does no harm if one is torn.
 */
static int change_over(struct cflru_sealer *sealer)
{
	bool sealing = sealer->step == CFLRU_SEALING;
	int r = sealer->disk->write(sealer->disk, sealer->header.start + CFLRU_KEPT_BLOCK,
				    sealer->kept, 1, true);

	r = r ?: write_state(sealer, CFLRU_STATE_CHANGING);
	r = r ?: write_head(sealer);
	r = r ?: write_state(sealer, sealing ? CFLRU_STATE_SEALED : CFLRU_STATE_CLEAN);
	if (!r)
		sealer->step = sealing ? CFLRU_SEALED : CFLRU_UNSEALED;
	return r;
}

static int begin_sealing(struct cflru_sealer *sealer)
{
	struct cflru_error error;
	int r = examine(sealer, &error);

	if (r == -EUCLEAN || r == -EINVAL ||
	    (!r && memcmp(sealer->scratch, sealer->head, CFLRU_HEAD_SIZE)))
		return -ESTALE;
	if (r)
		return r;

	sealer->header.id = cflru_random(&sealer->random);
	cflru_seal_keep(sealer->kept, sealer->head, sealer->header.id);
	sealer->unwritten = cflru_seal_blocks(cflru_seal_apply(sealer->head, &sealer->header));
	sealer->step = CFLRU_SEALING;
	return 0;
}

int cflru_seal(struct cflru_sealer *sealer)
{
	int r = 0;

	while (!r && sealer->step != CFLRU_SEALED)
		r = sealer->step == CFLRU_UNSEALED ? begin_sealing(sealer) : change_over(sealer);
	return r;
}

/* Writes those of @blocks in which the scratch differs from the head. */
static int update_head(struct cflru_sealer *sealer, u32 blocks)
{
	u32 block;

	for (block = 0; block < CFLRU_HEAD_BLOCKS; block++) {
		size_t offset = (size_t)block * CFLRU_BLOCK_SIZE;

		if (!(blocks & BIT(block)) ||
		    !memcmp(sealer->head + offset, sealer->scratch + offset, CFLRU_BLOCK_SIZE))
			continue;
		memcpy(sealer->head + offset, sealer->scratch + offset, CFLRU_BLOCK_SIZE);
		sealer->unwritten |= BIT(block);
	}
	return write_head(sealer);
}

static int write_places(struct cflru_sealer *sealer, u32 places)
{
	cflru_seal_copy(sealer->head, sealer->scratch, places);
	sealer->unwritten = cflru_seal_blocks(places);
	return write_head(sealer);
}

/* Leaves the sealed form of @real in the scratch. */
int cflru_reseal(struct cflru_sealer *sealer, const u8 *real)
{
	u32 places, before = cflru_seal_marks(sealer->head, &sealer->header);
	int r = write_head(sealer);

	memcpy(sealer->scratch, real, CFLRU_HEAD_SIZE);
	places = cflru_seal_apply(sealer->scratch, &sealer->header);
	if (r || cflru_seal_is_same(sealer->scratch, sealer->head, &sealer->header))
		return r;

	/* In this order there is a whole seal at every moment, the old one or the new. */
	r = write_places(sealer, places & ~before) ?: write_places(sealer, places & before);
	return r ?: update_head(sealer, cflru_seal_blocks(before | places));
}

static int begin_unsealing(struct cflru_sealer *sealer, const u8 *real)
{
	int r = cflru_reseal(sealer, real) ?: update_head(sealer, U32_MAX);

	if (r)
		return r;
	cflru_seal_keep(sealer->kept, real, sealer->header.id);
	sealer->unwritten = cflru_seal_blocks(cflru_seal_marks(sealer->head, &sealer->header));
	memcpy(sealer->head, real, CFLRU_HEAD_SIZE);
	sealer->step = CFLRU_UNSEALING;
	return 0;
}

int cflru_unseal(struct cflru_sealer *sealer, const u8 *real)
{
	int r = 0;

	while (!r && sealer->step != CFLRU_UNSEALED)
		r = sealer->step == CFLRU_SEALED ? begin_unsealing(sealer, real) :
						   change_over(sealer);
	return r;
}
