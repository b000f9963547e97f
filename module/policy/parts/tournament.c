// SPDX-License-Identifier: GPL-2.0-only
#include "tournament.h"

/* Changes that may pile up, which bounds the work that they leave for one call. */
#define MAX_CHANGES 256

/* Node 1 is the final, and n is between 2n and 2n + 1. From race->size on, nodes are runners. */
struct cflru_match {
	u64 due; /* when this match, or one below it, must be played again */
	u32 winner;
} __packed;

static struct cflru_match result_of(const struct cflru_race *race, u32 node)
{
	u32 id = node - race->size;

	if (node < race->size)
		return race->matches[node];
	return (struct cflru_match){ U64_MAX, race->runners[id].distance ? id : CFLRU_NONE };
}

static bool is_due(const struct cflru_race *race, u32 node)
{
	return node < race->size && race->matches[node].due <= race->now;
}

/* Both scaled by the product of the two runners' times, so that nothing is rounded. */
struct standing {
	u32 speed;
	u64 place;
};

static struct standing standing_of(const struct cflru_race *race, u32 id, u32 rival)
{
	u32 speed = (u32)race->runners[id].distance * race->runners[rival].time;

	return (struct standing){ speed, speed * (race->now - race->runners[id].start) };
}

static struct cflru_match win(const struct cflru_race *race, u32 id, struct standing winner,
			      struct standing loser)
{
	struct cflru_match match = { U64_MAX, id };
	u64 ticks;

	if (loser.speed > winner.speed) {
		ticks = div_u64(winner.place - loser.place, loser.speed - winner.speed);
		if (ticks < U64_MAX - race->now)
			match.due = race->now + ticks + 1;
	}
	return match;
}

static struct cflru_match duel(const struct cflru_race *race, u32 left, u32 right)
{
	struct standing a, b;

	if (left == CFLRU_NONE || right == CFLRU_NONE)
		return (struct cflru_match){ U64_MAX, left == CFLRU_NONE ? right : left };

	a = standing_of(race, left, right);
	b = standing_of(race, right, left);
	if (a.place == b.place ? race->runners[left].start < race->runners[right].start :
				 a.place > b.place)
		return win(race, left, a, b);
	return win(race, right, b, a);
}

static void play(struct cflru_race *race, u32 node)
{
	struct cflru_match left = result_of(race, 2 * node), right = result_of(race, 2 * node + 1);
	struct cflru_match match = duel(race, left.winner, right.winner);
	u64 due_below = min_t(u64, left.due, right.due);

	match.due = min_t(u64, match.due, due_below);
	race->matches[node] = match;
}

static void play_overdue(struct cflru_race *race)
{
	u32 node = 1;

	while (is_due(race, 1)) {
		if (is_due(race, 2 * node)) {
			node = 2 * node;
		} else if (is_due(race, 2 * node + 1)) {
			node = 2 * node + 1;
		} else {
			play(race, node);
			node /= 2;
		}
	}
	race->changes = 0;
}

int cflru_race_init(struct cflru_race *race, struct cflru_arena *arena, u32 size)
{
	*race = (struct cflru_race){ .size = size };
	race->runners = cflru_arena_alloc(arena, size, sizeof(*race->runners));
	race->matches = cflru_arena_alloc(arena, size, sizeof(*race->matches));
	if (!race->runners || !race->matches)
		return -ENOMEM;

	play_overdue(race);
	return 0;
}

void cflru_race_changed(struct cflru_race *race, u32 id)
{
	u32 node;

	for (node = (race->size + id) / 2; node && race->matches[node].due; node /= 2)
		race->matches[node].due = 0;
	if (++race->changes == MAX_CHANGES)
		play_overdue(race);
}

u32 cflru_race_leader(struct cflru_race *race)
{
	play_overdue(race);
	return result_of(race, 1).winner;
}
