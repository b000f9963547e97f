// SPDX-License-Identifier: GPL-2.0-only
/* opt and the floor against exhaustive search, and every policy against them. */
#include "lib/random.h"
#include "sim/cache.h"
#include "tests/support/unit.h"

#define MAX_EVENTS 1500
#define SEARCHED_BLOCKS 6
#define RIVALS "kernel,kernel:cluster=4,none,opt,opt:bypass=1,opt:pieces=7,lru:sequential_cutoff=1"
#define UNREACHABLE (U32_MAX / 2)

struct stream {
	struct sim_event events[MAX_EVENTS];
	size_t count;
	u32 blocks;
	struct sim_future futures[SIM_NR_GAINS];
};

/* A discard is now and then longer than the table of blocks in struct sim_future. */
static struct sim_event draw_event(u64 *seed, u32 blocks, bool plain)
{
	static const u32 rare[] = { SIM_WRITE_FUA, SIM_FLUSH, SIM_DISCARD, SIM_DISCARD_PART };
	u32 reach = 1 + cflru_random_below(seed, blocks);
	struct sim_event event = { .block = cflru_random_below(seed, reach), .count = 1 };

	event.op = cflru_random_below(seed, 2) ? SIM_WRITE : SIM_READ;
	if (!plain && !cflru_random_below(seed, 8))
		event.op = rare[cflru_random_below(seed, ARRAY_SIZE(rare))];
	if (event.op == SIM_DISCARD)
		event.count = cflru_random_below(seed, 4) ? 1 + cflru_random_below(seed, 3) : 5000;
	return event;
}

static struct stream *make_stream(u64 seed, size_t count, u32 blocks)
{
	struct stream *stream = calloc(1, sizeof(*stream));
	bool plain = seed % 2;
	size_t i;

	stream->count = count;
	stream->blocks = blocks;
	for (i = 0; i < count; i++)
		stream->events[i] = draw_event(&seed, blocks, plain);
	for (i = 0; i < SIM_NR_GAINS; i++) {
		sim_future_init(&stream->futures[i], i, count);
		sim_future_add(&stream->futures[i], stream->events, count);
		sim_future_finish(&stream->futures[i]);
	}
	return stream;
}

static void free_stream(struct stream *stream)
{
	size_t i;

	for (i = 0; i < SIM_NR_GAINS; i++)
		sim_future_exit(&stream->futures[i]);
	free(stream);
}

/* The simulator is told that the stream has @distinct blocks. */
static void run_spec(struct sim_cache *cache, const struct stream *stream, u64 distinct)
{
	static const struct sim_input_options options;
	struct sim_input input = { .options = &options, .survey.distinct = distinct };

	assert_int_equal(sim_cache_start(cache, &input), 0);
	sim_cache_feed(cache, stream->events, stream->count);
	sim_cache_stop(cache);
}

static struct sim_specs parse(const char *list)
{
	struct sim_specs specs = {};
	struct cflru_error error;

	assert_int_equal(sim_specs_add(&specs, list, 8, &error), 0);
	return specs;
}

/* What foresight of the given @gain cannot avoid: misses, read misses or write-backs. */
static u64 foreseen_loss(const struct stream *stream, const char *name, u32 capacity,
			 enum sim_gain gain)
{
	struct sim_specs specs = parse(name);
	struct sim_cache cache = { .spec = specs.items,
				   .capacity = capacity,
				   .future = &stream->futures[gain] };

	run_spec(&cache, stream, stream->blocks);
	sim_specs_exit(&specs);
	if (gain == SIM_GAIN_WRITE)
		return cache.writebacks;
	return cache.dir.counters.read_misses +
	       (gain == SIM_GAIN_HIT ? cache.dir.counters.write_misses : 0);
}

/*
 * What @event loses with the blocks of *@held in the cache, which it changes. A
 * write is counted when it makes a block dirty, and given back if it is discarded.
 */
static int step(const struct sim_event *event, enum sim_gain gain, u32 *held)
{
	u32 blocks = (BIT(min(event->count, SEARCHED_BLOCKS + 0U)) - 1) << event->block;
	int found = __builtin_popcount(*held & blocks);

	if (event->op == SIM_FLUSH) {
		*held = gain == SIM_GAIN_WRITE ? 0 : *held;
		return 0;
	}
	if (!sim_is_reference(event)) {
		*held &= ~blocks;
		return gain == SIM_GAIN_WRITE && event->op == SIM_DISCARD ? -found : 0;
	}
	if (gain == SIM_GAIN_WRITE && event->op == SIM_READ)
		return 0;
	*held |= blocks;
	if (gain == SIM_GAIN_WRITE && event->op == SIM_WRITE_FUA)
		*held &= ~blocks;
	return !found && (gain != SIM_GAIN_READ || event->op == SIM_READ);
}

/* Tries every set of blocks that could be kept after every event. */
static u32 least_loss(const struct stream *stream, int capacity, enum sim_gain gain, bool bypass)
{
	u32 loss[BIT(SEARCHED_BLOCKS)], next[BIT(SEARCHED_BLOCKS)], set, kept, least = UNREACHABLE;
	const struct sim_event *event;

	for (set = 0; set < ARRAY_SIZE(loss); set++)
		loss[set] = set ? UNREACHABLE : 0;
	for (event = stream->events; event < stream->events + stream->count; event++) {
		u32 needed = !bypass && sim_is_reference(event) ? BIT(event->block) : 0;

		for (set = 0; set < ARRAY_SIZE(loss); set++)
			next[set] = UNREACHABLE;
		for (set = 0; set < ARRAY_SIZE(loss); set++) {
			u32 held = set, total = loss[set] + step(event, gain, &held);

			for (kept = 0; loss[set] < UNREACHABLE && kept <= held; kept++)
				if (!(kept & ~held) && (kept & needed) == needed &&
				    __builtin_popcount(kept) <= capacity)
					next[kept] = min(next[kept], total);
		}
		memcpy(loss, next, sizeof(loss));
	}
	for (set = 0; set < ARRAY_SIZE(loss); set++)
		least = min(least, loss[set]);
	return least;
}

static void opt_and_floor_are_the_least(void **state __always_unused)
{
	u64 seed;

	for (seed = 0; seed < 600; seed++) {
		struct stream *stream = make_stream(seed, 5 + seed % 60, SEARCHED_BLOCKS);
		int capacity = 1 + (int)(seed / 2 % 3);

		assert_int_equal(foreseen_loss(stream, "opt", capacity, SIM_GAIN_HIT),
				 least_loss(stream, capacity, SIM_GAIN_HIT, false));
		assert_int_equal(foreseen_loss(stream, "opt:bypass=1", capacity, SIM_GAIN_HIT),
				 least_loss(stream, capacity, SIM_GAIN_HIT, true));
		assert_int_equal(foreseen_loss(stream, "floor", capacity, SIM_GAIN_READ),
				 least_loss(stream, capacity, SIM_GAIN_READ, true));
		assert_int_equal(foreseen_loss(stream, "floor", capacity, SIM_GAIN_WRITE),
				 least_loss(stream, capacity, SIM_GAIN_WRITE, true));
		free_stream(stream);
	}
}

/* Both halves hold by themselves, so the cost does at any write cost. */
static void no_policy_is_under_the_floor(void **state __always_unused)
{
	struct sim_specs specs = parse(RIVALS);
	u64 seed;
	size_t i;

	for (seed = 0; seed < 48; seed++) {
		struct stream *stream = make_stream(seed, MAX_EVENTS, 8 + 3 * seed);
		u32 capacity = 1 + seed * 7 % 40;
		u64 reads = foreseen_loss(stream, "floor", capacity, SIM_GAIN_READ);
		u64 writes = foreseen_loss(stream, "floor", capacity, SIM_GAIN_WRITE);

		for (i = 0; i < specs.count; i++) {
			struct sim_cache cache = { .spec = &specs.items[i], .capacity = capacity };

			if (cache.spec->kind == SIM_OPT)
				cache.future = &stream->futures[SIM_GAIN_HIT];
			run_spec(&cache, stream, stream->blocks);
			if (cache.dir.counters.read_misses < reads || cache.writebacks < writes)
				fail_msg("%s beats the floor with seed %llu", cache.spec->text,
					 seed);
		}
		free_stream(stream);
	}
	sim_specs_exit(&specs);
}

/* The next use of @block after @now within its piece, or else a later time the older @used is. */
static size_t distance(const struct stream *stream, u64 block, size_t now, size_t used, u32 pieces)
{
	size_t time;

	for (time = now + 1; time * pieces / stream->count == now * pieces / stream->count; time++)
		if (stream->events[time].block == block)
			return time;
	return 2 * stream->count - used;
}

static u64 scanning_misses(const struct stream *stream, u32 pieces)
{
	size_t used[8], count = 0, now, i;
	u64 misses = 0;

	for (now = 0; now < stream->count; now++) {
		size_t place = count, furthest = 0;

		for (i = 0; i < count; i++)
			if (stream->events[used[i]].block == stream->events[now].block)
				place = i;
		misses += place == count;
		if (place == count && count < ARRAY_SIZE(used))
			count++;
		else if (place == count)
			for (i = 0; i < count; i++) {
				size_t away = distance(stream, stream->events[used[i]].block, now,
						       used[i], pieces);

				place = away > furthest ? i : place;
				furthest = max(furthest, away);
			}
		used[place] = now;
	}
	return misses;
}

static void pieces_limit_foresight(void **state __always_unused)
{
	static const u32 pieces[] = { 1, 2, 7, 100, MAX_EVENTS, 5 * MAX_EVENTS };
	struct stream *stream = make_stream(1, MAX_EVENTS, 40);
	char name[32];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(pieces); i++) {
		snprintf(name, sizeof(name), "opt:pieces=%u", pieces[i]);
		assert_int_equal(foreseen_loss(stream, name, 8, SIM_GAIN_HIT),
				 scanning_misses(stream, pieces[i]));
	}
	free_stream(stream);
}

static void shrinking_an_oversized_cache_changes_no_count(void **state __always_unused)
{
	struct sim_specs specs = parse("kernel,kernel:cluster=8,kernel:sequential_cutoff=1");
	struct stream *stream = make_stream(2, MAX_EVENTS, 200);
	size_t i;

	for (i = 0; i < specs.count; i++) {
		struct sim_cache shrunk = { .spec = &specs.items[i], .capacity = 20000 };
		struct sim_cache whole = shrunk;

		run_spec(&shrunk, stream, stream->blocks);
		run_spec(&whole, stream, whole.capacity);
		assert_true(shrunk.dir.slots.count < whole.dir.slots.count);
		assert_memory_equal(&shrunk.dir.counters, &whole.dir.counters,
				    sizeof(whole.dir.counters));
		assert_int_equal(shrunk.writebacks, whole.writebacks);
	}
	free_stream(stream);
	sim_specs_exit(&specs);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(opt_and_floor_are_the_least),
		cmocka_unit_test(no_policy_is_under_the_floor),
		cmocka_unit_test(pieces_limit_foresight),
		cmocka_unit_test(shrinking_an_oversized_cache_changes_no_count),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
