// SPDX-License-Identifier: GPL-2.0-only
#include "lib/random.h"
#include "load.h"
#include "superblocks.h"

#define HEAD_SECTORS (CFLRU_HEAD_BLOCKS * CFLRU_SECTORS_PER_BLOCK)
#define RUN_BLOCKS 320

#define PICK(load, ...)                                      \
	({                                                   \
		static const u32 values[] = { __VA_ARGS__ }; \
		values[below(load, ARRAY_SIZE(values))];     \
	})

static u32 below(struct load *load, u32 limit)
{
	return cflru_random_below(&load->random, limit);
}

static bool one_in(struct load *load, u32 rate)
{
	return rate && !below(load, rate);
}

/* The first @size bytes are random within @mask, and the rest repeats them. */
static void fill_random(u8 *data, u64 seed, size_t size, u64 mask)
{
	size_t at;

	for (at = 0; at < size; at += sizeof(u64)) {
		u64 word = cflru_random(&seed) & mask;

		memcpy(data + at, &word, sizeof(word));
	}
	for (; at < CFLRU_SECTOR_SIZE; at *= 2)
		memcpy(data + at, data, at);
}

void load_fill(struct load *load, enum content content, u32 sector, u8 *data)
{
	u64 seed = content == TEXT || content == OLD_NOISE ? sector : cflru_random(&load->random);
	size_t at;

	if (content == ZEROES) {
		memset(data, 0, CFLRU_SECTOR_SIZE);
		return;
	}
	if (content == TEXT || content == NEW_TEXT)
		fill_random(data, seed, content == TEXT ? 8 : 128, 0x1f1f1f1f1f1f1f1fULL);
	else
		fill_random(data, seed, CFLRU_SECTOR_SIZE, U64_MAX);

	/* These are the bytes that cflru_is_noise() looks at. */
	if (content == DENSE)
		for (at = 0; at < CFLRU_SECTOR_SIZE; at++)
			if (!((sector % CFLRU_SECTORS_PER_BLOCK * CFLRU_SECTOR_SIZE + at) % 15))
				data[at] &= 0x7f;
	memcpy(data + 300, &load->stamp, sizeof(load->stamp));
}

static void begin_phase(struct load *load)
{
	load->left = PICK(load, 10, 40, 150, 400);
	load->flush = PICK(load, 2, 3, 3, 6, 6, 20, 100, 0);
	load->fua = PICK(load, 0, 0, 20, 3);
	load->erase = PICK(load, 0, 0, 60, 8);
	load->read = PICK(load, 0, 20, 4);
	load->head = PICK(load, 0, 100, 30, 5);
	load->partial = PICK(load, 0, 8, 2);
	load->large = PICK(load, 0, 0, 0, 100, 10);
	load->onward = PICK(load, 0, 0, 2, 1);
	load->content = PICK(load, TEXT, TEXT, TEXT, NEW_TEXT, NEW_TEXT, OLD_NOISE, NOISE, DENSE);
	load->mixed = one_in(load, 2);
	load->blocks = PICK(load, 3, 10, 10, 30, 30, 100, 400);
	load->first = CFLRU_HEAD_BLOCKS + PICK(load, 0, 0, 5, 40, 200);

	/* Large commits, either as large in the journal as they can be, or as small. */
	if (load->heavy) {
		load->flush = PICK(load, 2, 4, 10);
		load->head = PICK(load, 0, 4);
		load->large = PICK(load, 1, 3);
		load->content = PICK(load, DENSE, DENSE, DENSE, DENSE, NEW_TEXT, TEXT, ZEROES);
		load->mixed = false;
		load->left = load->content == ZEROES ? 300 : PICK(load, 5, 20, 40);
	}

	if (one_in(load, 25)) {
		load->run_next = below(load, HOME_BLOCKS - RUN_BLOCKS);
		load->run_end = load->run_next + RUN_BLOCKS;
	}
}

static void fill_request(struct load *load, struct model_request *request)
{
	enum content content = load->mixed && one_in(load, 3) ? below(load, CONTENTS) :
								load->content;
	size_t i;

	load->stamp++;
	for (i = 0; i < request->count; i++)
		load_fill(load, content, request->sector + i,
			  request->data + i * CFLRU_SECTOR_SIZE);
}

/* Mostly the same superblock again. A new one may leave others behind, or there may be two. */
static void write_head(struct load *load, struct model_request *request)
{
	bool anew = one_in(load, 3);
	size_t i;

	if (anew) {
		load->fs[0] = below(load, FS_KINDS);
		load->fs[1] = one_in(load, 4) ? below(load, FS_KINDS) : FS_NONE;
	}
	load->uuid += one_in(load, 4);

	load->stamp++;
	for (i = 0; i < HEAD_SECTORS; i++)
		load_fill(load, load->content, i, request->data + i * CFLRU_SECTOR_SIZE);
	for (i = 0; i < ARRAY_SIZE(load->fs); i++) {
		/* ext4 and f2fs share a sector. */
		if (!i || load->fs[0] % 2 == 0 || load->fs[1] % 2 == 0)
			put_superblock(request->data, load->fs[i], load->uuid,
				       HOME_BLOCKS - one_in(load, 8));
	}

	request->count = one_in(load, anew ? 4 : 2) ? PICK(load, 1, 3, 8, 16) : HEAD_SECTORS;
	if (one_in(load, 6)) {
		request->sector = below(load, HEAD_SECTORS);
		request->count = 1 + below(load, HEAD_SECTORS - request->sector);
		request->data += request->sector * CFLRU_SECTOR_SIZE;
	}
}

static void choose_range(struct load *load, struct model_request *request)
{
	u32 block = one_in(load, 16) ? below(load, HOME_BLOCKS) :
				       load->first + below(load, load->blocks);
	u32 blocks = one_in(load, load->large) ? 1 + below(load, LOAD_MAX_BLOCKS) :
						 PICK(load, 1, 1, 1, 1, 2, 4);

	if (one_in(load, load->onward) && load->next < HOME_BLOCKS)
		block = load->next;
	load->next = block + blocks;

	request->sector = (u64)block * CFLRU_SECTORS_PER_BLOCK;
	request->count = (u64)blocks * CFLRU_SECTORS_PER_BLOCK;
	if (one_in(load, load->partial)) {
		request->sector += below(load, CFLRU_SECTORS_PER_BLOCK);
		request->count -= below(load, CFLRU_SECTORS_PER_BLOCK);
	}
	request->count = min(request->count, HOME_SECTORS - request->sector);
}

void load_next(struct load *load, struct model_request *request, u8 *data)
{
	*request = (struct model_request){ .op = MODEL_WRITE, .data = data };
	if (load->run_next < load->run_end) {
		request->sector = (u64)load->run_next * CFLRU_SECTORS_PER_BLOCK;
		request->count = RUN_BLOCKS / 4 * CFLRU_SECTORS_PER_BLOCK;
		load->run_next += RUN_BLOCKS / 4;
		fill_request(load, request);
		return;
	}

	if (!load->left)
		begin_phase(load);
	load->left--;

	if (one_in(load, load->flush)) {
		*request = (struct model_request){ .op = MODEL_FLUSH };
	} else if (one_in(load, load->head)) {
		request->fua = one_in(load, load->fua);
		write_head(load, request);
	} else if (one_in(load, load->erase)) {
		*request = (struct model_request){ .op = PICK(load, MODEL_DISCARD, MODEL_ZERO) };
		choose_range(load, request);
	} else if (one_in(load, load->read)) {
		request->op = MODEL_READ;
		choose_range(load, request);
	} else {
		request->fua = one_in(load, load->fua);
		choose_range(load, request);
		fill_request(load, request);
	}
}

void load_aim(struct load *load, struct model_request *request, u8 *data, u32 block)
{
	*request = (struct model_request){
		.op = MODEL_WRITE,
		.sector = (u64)block * CFLRU_SECTORS_PER_BLOCK,
		.count = CFLRU_SECTORS_PER_BLOCK,
		.data = data,
	};
	fill_request(load, request);
}
