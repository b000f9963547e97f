// SPDX-License-Identifier: GPL-2.0-only
/*
 * Power cuts under the model of a journalled cache. Each seed is one disk that
 * lives through several caches. Their requests, write-backs and commits run in a
 * random order, and the device fails now and then. At a crash point a copy of the
 * disk loses its power, is recovered and is judged. The last copy starts the next life.
 *
 * CRASH_POINTS sets their number, and CRASH_SEED the first seed.
 */
#include "tests/support/unit.h"

#include "autopsy.h"
#include "journal/superblock.h"
#include "lib/random.h"
#include "load.h"

#define DEFAULT_POINTS 2500
#define MAX_DEPTH 6
#define LIVES 4
#define MAX_STREAK 60

/* A seed ends early if the disk's history takes more memory than this. */
#define MAX_PAGES 12000

struct flight {
	struct model_request request;
	struct model_request asked;
	u64 began;
	u64 gate; /* the last commit that it may have to wait for to go past the cache, or 0 */
	bool busy;
	bool early; /* it may have been acknowledged before it was durable */
	u8 data[LOAD_MAX_BLOCKS * CFLRU_BLOCK_SIZE];
};

/* How often each thing that the test is there for has happened. */
static struct {
	u64 points, delayed_points, full_points, recovery_points;
	u64 laps, long_commits, failed_commits, carried, revokes, evictions, gated, overtaking;
	u64 unsealings, inheritances, damages;
} seen;

static struct {
	u64 seed, random;
	struct volatile_disk disk;
	struct cflru_journal_header header;
	struct model *model;
	struct oracle oracle;
	struct load load;
	struct flight flights[MAX_DEPTH];

	/* What this life is like. */
	u32 depth;
	u32 bustle; /* others get a turn at one in so many breaks of a commit */
	u32 stride; /* one in so many ordinary writes is a crash point */
	u32 streak; /* and so are all of the next so many */
	bool faulty;
	u32 writes_left;

	bool dead;
	struct image remains; /* of the last crash point, recovered */
	u64 failures; /* of the disk, when all was last home */
	bool stepping;
	bool suspended;
} t;

#define PICK(...)                                            \
	({                                                   \
		static const u32 values[] = { __VA_ARGS__ }; \
		values[below(ARRAY_SIZE(values))];           \
	})

static u32 below(u32 limit)
{
	return cflru_random_below(&t.random, limit);
}

static bool one_in(u32 rate)
{
	return rate && !below(rate);
}

static void object(const char *when, const char *objection)
{
	if (objection)
		fail_msg("CRASH_SEED=%llu, %s mode, %s: %s", t.seed,
			 t.model->delayed ? "delayed" : "writeback", when, objection);
}

static void check_status(const char *what, int status)
{
	if (status && (status != -EIO || t.disk.failures == t.failures))
		object(what, status == -EIO ? "it failed on a sound device" : strerror(-status));
}

static void promise_all(u64 before, bool early)
{
	oracle_promise(&t.oracle, 0, HOME_SECTORS, before, early);
}

/* The last blocks of a half are kept for the head. */
static bool is_full(void)
{
	return t.model->journal.log.end.blocks + CFLRU_HEAD_BLOCKS + 4 >=
	       cflru_half_blocks(&t.header);
}

static void crash_point(void)
{
	u32 cuts = PICK(0, 0, 0, 0, 0, 0, 1, 2);

	disk_cut_power(&t.disk, &t.random, &t.remains);
	object("bare", autopsy_bare(&t.remains, &t.header, &t.oracle));
	object("recovery", autopsy_recover(&t.remains, &t.header, &t.random, cuts));
	object("recovered", oracle_object(&t.oracle, &t.remains, 0));

	seen.points++;
	seen.recovery_points += cuts;
	seen.delayed_points += t.model->delayed;
	seen.full_points += is_full();
}

static void meanwhile(struct model *model);

static void watch(struct volatile_disk *disk __always_unused, u64 block)
{
	const struct cflru_log *log = &t.model->journal.log;
	bool seal = block < CFLRU_HEAD_BLOCKS || block - HOME_BLOCKS < CFLRU_MARGIN_BLOCKS;
	bool rare = seal || log->torn || (block >= HOME_BLOCKS && is_full());
	u32 pages = pages_in_use();

	if (t.dead)
		return;
	t.dead = !--t.writes_left || pages > MAX_PAGES;
	if (!t.streak && one_in(MAX_STREAK * 30))
		t.streak = below(MAX_STREAK);
	if (t.dead || t.streak || one_in(rare ? DIV_ROUND_UP(t.stride, 10) : t.stride))
		crash_point();
	t.streak -= !!t.streak;
	if (t.dead)
		return;

	pages_free(pages);
	if (seal || block >= HOME_BLOCKS)
		meanwhile(t.model);
}

static bool overlaps(const struct model_request *a, const struct model_request *b)
{
	return a->sector < b->sector + b->count && b->sector < a->sector + a->count;
}

static bool is_write(const struct model_request *request)
{
	return request->op != MODEL_READ && request->op != MODEL_FLUSH;
}

/* Writes that chance would seldom make: to a block that is to be carried, or to a head at rest. */
static u32 choose_aim(void)
{
	const struct cflru_ledger *ledger = &t.model->journal.ledger;

	if (!t.model->journalling && one_in(4))
		return below(CFLRU_HEAD_BLOCKS);
	if (ledger->under_way && ledger->older.count && one_in(ledger->older.count < 8 ? 2 : 16))
		return cflru_dir_block(&t.model->dir, ledger->older.head);
	return CFLRU_NONE;
}

static void submit(struct flight *flight)
{
	struct model_request *request = &flight->request;
	const struct flight *other;
	u32 aim = choose_aim();

	if (aim == CFLRU_NONE)
		load_next(&t.load, request, flight->data);
	else
		load_aim(&t.load, request, flight->data, aim);
	for (other = t.flights; other < t.flights + MAX_DEPTH; other++)
		if (other->busy && overlaps(&other->asked, request))
			return;

	flight->asked = *request;
	flight->busy = true;
	flight->gate = 0;
	flight->began = oracle_now(&t.oracle);
	if (is_write(request))
		oracle_begin_write(&t.oracle, request->sector, request->count, request->data);
}

static void complete(struct flight *flight)
{
	const struct model_request *asked = &flight->asked;
	size_t i;

	flight->busy = false;
	check_status("a request", flight->request.status);
	if (flight->request.status)
		return;

	if (is_write(asked))
		oracle_end_write(&t.oracle, asked->sector, asked->count);
	if (asked->fua)
		oracle_promise(&t.oracle, asked->sector, asked->count, U64_MAX, flight->early);
	if (asked->op == MODEL_FLUSH)
		promise_all(flight->began, flight->early);
	for (i = 0; asked->op == MODEL_READ && i < asked->count; i++)
		if (!oracle_may_read(&t.oracle, asked->sector + i,
				     asked->data + i * CFLRU_SECTOR_SIZE))
			object("a read", "it gave stale data");
}

/* Waiting for the flushes that come after it would starve a request. */
static void check_gate(struct flight *flight)
{
	if (flight->request.stage != MODEL_BYPASSING || t.model->paused)
		return;
	if (flight->gate && t.model->succeeded >= flight->gate)
		object("a request", "it waits for a later flush");
	flight->gate = flight->gate ?: t.model->begun + 1;
}

/* Takes up to @steps, and returns whether it took any. */
static bool step(struct flight *flight, u32 steps)
{
	bool moved = false;

	if (!flight->busy)
		return false;
	t.stepping = true;
	for (; steps && model_step(t.model, &flight->request); steps--)
		moved = true;
	t.stepping = false;
	if (steps)
		check_gate(flight);

	flight->early = t.model->delayed && t.model->journalling &&
			flight->request.stage == MODEL_DONE;
	if (flight->request.stage != MODEL_DONE)
		return moved;
	complete(flight);
	return true;
}

static void write_back(void)
{
	const struct cflru_list *queue = &t.model->queue;
	u32 slot = queue->tail, skip;

	if (!queue->count)
		return;
	for (skip = below(min(queue->count, 8U)); skip; skip--)
		slot = queue->links[slot].newer;
	t.stepping = true;
	model_write_back(t.model, slot);
	t.stepping = false;
}

/* One of the things that can happen at any time. */
static void act(void)
{
	struct flight *flight = &t.flights[below(t.depth)];

	if (one_in(2)) {
		write_back();
		return;
	}
	if (!flight->busy && !t.suspended)
		submit(flight);
	step(flight, PICK(1, 2, 8, 1000, 1000));
}

static void meanwhile(struct model *model __always_unused)
{
	u32 acts = !t.stepping && !t.dead && one_in(t.bustle) ? PICK(1, 2, 4, 12) : 0;

	seen.overtaking += acts;
	while (acts--)
		act();
}

/* Checks that the bare device goes by the name of the file system that was committed. */
static void check_name(void)
{
	static u8 head[CFLRU_HEAD_SIZE];
	const u8 *real = t.model->journal.cut_head;
	const struct cflru_superblock *kind;
	u64 bytes;
	size_t at;

	kind = cflru_file_system(real, &bytes);
	if (!kind || !t.model->journalling || t.model->journal.sealer.step != CFLRU_SEALED)
		return;
	at = kind->sector * CFLRU_SECTOR_SIZE + kind->name_offset;
	image_read(&t.disk.durable, 0, head, CFLRU_HEAD_BLOCKS);
	if (cflru_file_system(head, &bytes) != kind ||
	    memcmp(head + at, real + at, kind->name_size))
		object("a commit", "the seal shows another file system");
}

static void check_room(void)
{
	const struct cflru_journal *journal = &t.model->journal;
	const struct cflru_log_end *end = &journal->log.durable;
	u32 half = cflru_half_blocks(&t.header);

	if (end->entries > CFLRU_MAX_EXPANSION * half)
		object("a commit", "the lap has too many entries");
	if (end->oldest != end->lap &&
	    end->blocks + journal->max_reserved + CFLRU_HEAD_BLOCKS >= half)
		object("a commit", "it leaves no room for the next");
}

static void make_durable(void)
{
	const struct cflru_log_end *end = &t.model->journal.log.durable;
	struct cflru_log_end before = *end;
	u64 began = oracle_now(&t.oracle);
	int r;

	seen.gated += t.model->gated.count;
	r = model_commit(t.model);
	check_status("a commit", r);
	seen.failed_commits += !!r;
	seen.laps += end->lap - before.lap;
	seen.long_commits += end->blocks >
			     (end->lap == before.lap ? before.blocks : 0) + CFLRU_RECORD_BLOCKS;
	if (r || !t.model->journalling)
		return;

	promise_all(began, false);
	check_name();
	check_room();
	if (end->oldest != before.oldest)
		t.streak += 2;
}

static int send_all_home(bool rest)
{
	bool sealed = t.model->journal.sealer.step == CFLRU_SEALED;
	u64 began = oracle_now(&t.oracle);
	int r = model_drain(t.model, rest);

	check_status("a drain", r);
	if (r)
		return r;
	promise_all(began, false);
	object("drained", oracle_object(&t.oracle, &t.disk.durable, 0));
	seen.unsealings += sealed;
	return 0;
}

static void finish_requests(void)
{
	bool busy = true;
	u32 i;

	while (busy) {
		bool moved = t.model->queue.count || t.model->hurried;

		if (t.model->queue.count)
			write_back();
		else if (t.model->hurried)
			make_durable();
		busy = false;
		for (i = 0; i < MAX_DEPTH; i++) {
			moved |= step(&t.flights[i], U32_MAX);
			busy |= t.flights[i].busy;
		}
		if (busy && !moved && !t.model->hurried)
			object("a request", "it waits for ever");
	}
}

static struct model *new_model(void)
{
	struct model *model = malloc(sizeof(*model));
	struct cflru_config config;
	u32 policies = 0;

	while (cflru_policies[policies])
		policies++;
	cflru_config_init(&config);
	config.params.policy = one_in(2) ? &cflru_policy_lru : cflru_policies[below(policies)];
	config.params.capacity = t.load.heavy ? PICK(100, 500) : PICK(4, 16, 16, 48, 48, 120, 400);
	config.params.cluster = PICK(0, 0, 0, 8, 32);
	config.sequential_cutoff = PICK(0, 0, 0, 2, 4, 100);
	config.mode = one_in(2) ? CFLRU_DELAYED : CFLRU_WRITEBACK;

	assert_non_null(model);
	assert_int_equal(model_init(model, &config, PICK(1, 8, 64), &t.disk.device, &t.header), 0);
	model->meanwhile = meanwhile;
	return model;
}

static void free_model(struct model *model)
{
	seen.carried += model->journal.counters.carried;
	seen.revokes += model->journal.counters.revokes;
	seen.evictions += model->dir.counters.dirty_evictions;
	model_exit(model);
	free(model);
}

static void start(void)
{
	struct cflru_error error;
	int r;

	t.stepping = true;
	r = model_start(t.model, cflru_random(&t.random), &error);
	t.stepping = false;
	if (r != -EIO)
		object("starting", r ? error.text : NULL);
	check_status("starting", r);
}

static void choose_faults(void)
{
	t.disk.failing = t.disk.failing ? 0 :
					  PICK(FAIL_ALL, FAIL_ALL, FAIL_HOME, FAIL_HEAD,
					       FAIL_RECORDS, FAIL_RECORDS, FAIL_FLUSHES);
	t.disk.fail_one_in = PICK(1, 2, 2, 5, 20);
}

/* A new table, which inherits the journal if the old one could not put it to rest. */
static void reload(void)
{
	struct model *old = t.model, *model = new_model();

	t.suspended = true;
	finish_requests();
	if (t.faulty && !t.disk.failing)
		choose_faults();

	if (!send_all_home(true)) {
		t.model = model;
	} else if (old->journalling && model_inherit(model, old, cflru_random(&t.random))) {
		t.model = model;
		seen.inheritances++;
	}
	free_model(t.model == old ? model : old);
	t.suspended = false;
}

/* Returns the block of a record in @lap, before commit @limit, or 0. */
static u64 pick_record(u32 lap, u64 *limit)
{
	static u8 data[CFLRU_RECORD_SIZE];
	u64 block = cflru_lap_start(&t.header, lap), end = block + cflru_half_blocks(&t.header);
	u64 chosen = 0, first = 0;
	struct cflru_record record;
	u32 count = 0, previous = 0;

	while (block < end) {
		u32 blocks = min_t(u64, end - block, CFLRU_RECORD_BLOCKS);

		image_read(&t.disk.durable, block, data, blocks);
		if (!cflru_record_decode(data, blocks, &record) || record.lap != lap ||
		    record.id != t.model->journal.sealer.header.id ||
		    (count && record.previous != previous))
			break;
		first = first ?: record.commit;
		if (record.commit >= *limit)
			break;
		if (one_in(++count))
			chosen = block;
		previous = record.checksum;
		block += cflru_record_blocks(&record);
	}
	*limit = first;
	return chosen;
}

static void damage(void)
{
	const struct cflru_journal *journal = &t.model->journal;
	const struct cflru_log_end *end = &journal->log.durable;
	u64 block, limit = end->commit;
	u32 pages = pages_in_use();
	struct image image;

	if (journal->sealer.step != CFLRU_SEALED || journal->log.torn || !end->blocks)
		return;
	block = pick_record(end->lap, &limit);
	if (end->oldest != end->lap && one_in(2))
		block = pick_record(end->oldest, &limit);
	if (!block)
		return;

	image = t.disk.durable;
	object("damaged", autopsy_damage(&image, &t.header, &t.random, block));
	pages_free(pages);
	seen.damages++;
}

static void do_something(void)
{
	if (t.faulty && one_in(t.disk.failing ? 60 : 250))
		choose_faults();

	if (!t.model->journalling && one_in(20))
		start();
	else if (one_in(t.model->hurried ? 3 : 150))
		make_durable();
	else if (one_in(t.disk.failing & FAIL_HEAD ? 100 : 1500))
		send_all_home(one_in(2));
	else if (one_in(t.faulty ? 1500 : 6000))
		reload();
	else if (one_in(2000))
		t.model->delayed = !t.model->delayed;
	else if (one_in(1000))
		damage();
	else
		act();
}

/* On a device that works again, all has to end and to reach home. */
static void check_liveness(void)
{
	t.disk.failing = 0;
	t.suspended = true;
	finish_requests();
	while (model_work(t.model))
		;
	t.failures = t.disk.failures;
	send_all_home(true);
	t.suspended = false;
}

static void format(void)
{
	t.header = (struct cflru_journal_header){
		.start = HOME_BLOCKS,
		.blocks = PICK(256, 256, 256, 256, 257, 300, 512),
		.window_log = PICK(17, 17, 18, 20),
	};
	image_format(&t.remains, &t.header);
}

static void live(void)
{
	disk_init(&t.disk, &t.remains, cflru_random(&t.random));
	oracle_reset(&t.oracle, &t.remains);
	for (t.depth = 0; t.depth < MAX_DEPTH; t.depth++)
		t.flights[t.depth].busy = false;
	t.depth = PICK(1, 2, 3, MAX_DEPTH);
	t.bustle = PICK(0, 1, 3, 10, 30);
	t.faulty = one_in(2);
	t.writes_left = 1 + below(PICK(15, 100, 1000, 3000, 3000));
	t.stride = t.writes_left < 40 ? 1 : PICK(30, 60, 120);
	t.streak = 0;
	t.load.heavy = one_in(4);
	t.load.left = 0;
	t.dead = false;
	t.failures = 0;

	t.model = new_model();
	start();
	t.disk.watch = watch;
	while (!t.dead)
		do_something();
	check_liveness();
	free_model(t.model);
}

static u64 setting(const char *name, u64 fallback)
{
	struct cflru_error error;

	if (getenv(name) && cflru_parse_u64(name, getenv(name), 1, U32_MAX, &fallback, &error))
		fail_msg("%s", error.text);
	return fallback;
}

static void every_crash_is_recovered_to_a_legal_state(void **state __always_unused)
{
	u64 points = setting("CRASH_POINTS", DEFAULT_POINTS), first = setting("CRASH_SEED", 1);
	u32 life;

	for (t.seed = first; seen.points < points; t.seed++) {
		t.random = t.seed;
		t.load = (struct load){ .random = cflru_random(&t.random) };
		pages_free(0);
		image_clear(&t.remains);
		for (life = 0; life < LIVES && pages_in_use() < MAX_PAGES; life++) {
			if (!life || one_in(4))
				format();
			live();
		}
	}
	oracle_exit(&t.oracle);
	print_message("%llu crash points from %llu seeds, and %llu cuts during recovery\n",
		      seen.points, t.seed - first, seen.recovery_points);
}

#define SEEN(name)                                             \
	do {                                                   \
		print_message("%s: %llu\n", #name, seen.name); \
		missed += !seen.name;                          \
	} while (0)

static void the_crashes_reach_the_hard_cases(void **state __always_unused)
{
	u32 missed = 0;

	SEEN(delayed_points);
	SEEN(full_points);
	SEEN(laps);
	SEEN(long_commits);
	SEEN(failed_commits);
	SEEN(carried);
	SEEN(revokes);
	SEEN(evictions);
	SEEN(gated);
	SEEN(overtaking);
	SEEN(unsealings);
	SEEN(inheritances);
	SEEN(damages);
	assert_int_equal(missed, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_crash_is_recovered_to_a_legal_state),
		cmocka_unit_test(the_crashes_reach_the_hard_cases),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
