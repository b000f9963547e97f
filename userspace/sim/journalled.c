// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "journal/model.h"
#include "journalled.h"
#include "lib/random.h"

/* Write-backs end before the next request, so few slots are ever held. */
#define RESERVE 64

/* The trace's blocks can be anywhere, but only the journal itself reads and writes here. */
#define JOURNAL_START CFLRU_JOURNAL_MAX_START

struct sim_journalled {
	struct model model;
	struct model_device device;
	struct sim_cache *cache;
	const struct sim_input *input;

	/* All that the journal reads back from the device. */
	u8 header[CFLRU_BLOCK_SIZE];
	u8 head[CFLRU_HEAD_SIZE];

	u64 place; /* in the input's data */
	u64 random;
	struct sim_block block;

	/* The clock of max_age, in the trace's time. */
	u64 now;
	u64 changed_at;
	u64 timed_commit; /* the one that @changed_at is for */
};

static struct sim_journalled *owner_of(struct cflru_disk *disk)
{
	return container_of(disk, struct sim_journalled, device.disk);
}

static int read_blocks(struct cflru_disk *disk, u64 block, void *data, u32 count)
{
	struct sim_journalled *j = owner_of(disk);

	if (block == JOURNAL_START)
		memcpy(data, j->header, CFLRU_BLOCK_SIZE);
	else if (!block)
		memcpy(data, j->head, (size_t)count * CFLRU_BLOCK_SIZE);
	else
		memset(data, 0, CFLRU_BLOCK_SIZE);

	if (block && block != JOURNAL_START && j->cache->flash.nand)
		sim_flash_read(&j->cache->flash, block);
	return 0;
}

static int write_blocks(struct cflru_disk *disk, u64 block, const void *data, u32 count, bool fua)
{
	struct sim_journalled *j = owner_of(disk);
	struct sim_flash *flash = &j->cache->flash;

	if (block == JOURNAL_START)
		memcpy(j->header, data, CFLRU_BLOCK_SIZE);
	else if (block < CFLRU_HEAD_BLOCKS)
		memcpy(j->head + block * CFLRU_BLOCK_SIZE, data, CFLRU_BLOCK_SIZE);

	j->cache->journal_writes += count;
	for (; flash->nand && count; count--, block++) {
		if (block < CFLRU_HEAD_BLOCKS)
			sim_flash_write(flash, block);
		else
			sim_flash_write_journal(flash, block - JOURNAL_START);
	}
	if (flash->nand && fua)
		cflru_nand_flush(flash->nand);
	return 0;
}

static int flush(struct cflru_disk *disk)
{
	struct sim_flash *flash = &owner_of(disk)->cache->flash;

	if (flash->nand)
		cflru_nand_flush(flash->nand);
	return 0;
}

static int write_home(struct model_device *device, u64 block, u8 sectors __always_unused,
		      const u8 *data __always_unused)
{
	struct sim_flash *flash = &owner_of(&device->disk)->cache->flash;

	if (flash->nand)
		sim_flash_write(flash, block);
	return 0;
}

static int erase(struct model_device *device, u64 sector, u64 count, bool discard __always_unused)
{
	struct sim_flash *flash = &owner_of(&device->disk)->cache->flash;

	if (flash->nand && count >= CFLRU_SECTORS_PER_BLOCK)
		sim_flash_trim(flash, sector / CFLRU_SECTORS_PER_BLOCK,
			       count / CFLRU_SECTORS_PER_BLOCK);
	return 0;
}

int sim_journalled_start(struct sim_cache *cache, const struct sim_input *input,
			 const struct cflru_params *params)
{
	struct cflru_journal_header header = {
		.start = JOURNAL_START,
		.blocks = cache->spec->journal_blocks,
		.window_log = CFLRU_DEFAULT_WINDOW_LOG,
	};
	struct cflru_config config = cache->spec->config;
	struct cflru_error error;
	struct sim_journalled *j;

	if (input->survey.devices > 1)
		return fail(EXIT_FAILURE,
			    "%s: a journal serves one device; choose it with --device",
			    input->name);

	j = need(calloc(1, sizeof(*j)));
	j->device =
		(struct model_device){ { read_blocks, write_blocks, flush }, write_home, erase };
	j->cache = cache;
	j->input = input;
	cflru_header_encode(&header, j->header);
	cache->journalled = j;

	config.params = *params;
	if (model_init(&j->model, &config, RESERVE, &j->device, &header))
		return fail(EXIT_FAILURE, "not enough memory to simulate %s with %u blocks",
			    cache->spec->text, cache->capacity);
	return model_start(&j->model, 1, &error) ? fail(EXIT_FAILURE, "%s", error.text) : 0;
}

/* Returns an exit code. */
static int next_block(struct sim_journalled *j)
{
	size_t at, size = CFLRU_BLOCK_SIZE /
			  (j->cache->hopeful ? SIM_GOOD_COMPRESSION : SIM_POOR_COMPRESSION);

	if (j->input->survey.has_data)
		return sim_spool_read_block(&j->input->data, &j->place, &j->block);

	j->block.sectors = CFLRU_SECTORS_PER_BLOCK;
	for (at = 0; at < size; at += sizeof(u64)) {
		u64 word = cflru_random(&j->random);

		memcpy(j->block.data + at, &word, sizeof(word));
	}
	return 0;
}

/* The device never fails, so only zstd can, for lack of memory. */
static void serve(struct sim_journalled *j, struct model_request request)
{
	if (model_serve(&j->model, &request))
		need(NULL);
}

static int reference(struct sim_journalled *j, const struct sim_event *event)
{
	u8 unused[CFLRU_BLOCK_SIZE];
	u32 i;

	for (i = 0; i < event->count; i++) {
		struct model_request request = {
			.op = MODEL_READ,
			.sector = (event->block + i) * CFLRU_SECTORS_PER_BLOCK,
			.count = CFLRU_SECTORS_PER_BLOCK,
			.data = unused,
		};

		if (event->op != SIM_READ) {
			if (next_block(j))
				return EXIT_FAILURE;
			request.op = MODEL_WRITE;
			request.fua = event->op == SIM_WRITE_FUA && i + 1 == event->count;
			request.sector += j->block.first;
			request.count = j->block.sectors;
			request.data = j->block.data;
		}
		serve(j, request);
	}
	return 0;
}

static void discard(struct sim_journalled *j, const struct sim_event *event)
{
	struct model_request request = {
		.op = MODEL_DISCARD,
		.sector = event->block * CFLRU_SECTORS_PER_BLOCK,
		.count = event->op == SIM_DISCARD ? (u64)event->count * CFLRU_SECTORS_PER_BLOCK : 1,
	};

	serve(j, request);
}

static void pass_time(struct sim_journalled *j, u64 now)
{
	struct model *model = &j->model;

	if (model->changed && j->timed_commit != model->begun + 1) {
		j->timed_commit = model->begun + 1;
		j->changed_at = j->now;
	}
	j->now = now;
	if (model->changed && now - j->changed_at >= j->input->options->flush_period)
		model->hurried = true;
	while (model_work(model))
		;
}

int sim_journalled_feed(struct sim_cache *cache, const struct sim_event *events, size_t count)
{
	struct sim_journalled *j = cache->journalled;
	const struct sim_event *event;
	int status = 0;

	for (event = events; event < events + count && !status; event++) {
		if (sim_is_reference(event))
			status = reference(j, event);
		else if (event->op == SIM_CLOCK)
			pass_time(j, event->block);
		else if (event->op != SIM_FLUSH)
			discard(j, event);
		else if (!event->count)
			serve(j, (struct model_request){ .op = MODEL_FLUSH });
	}
	return status;
}

void sim_journalled_stop(struct sim_cache *cache)
{
	struct model *model = &cache->journalled->model;
	u64 before = model->home_writes + cache->journal_writes;

	if (model->journalling && model_drain(model, true))
		need(NULL);
	cache->dir.counters = model->dir.counters;
	cache->writebacks = model->home_writes + cache->journal_writes;
	cache->final_writebacks = cache->writebacks - before;
	cache->commits = model->journal.counters.commits;
	model_exit(model);
	free(cache->journalled);
	cache->journalled = NULL;
}
