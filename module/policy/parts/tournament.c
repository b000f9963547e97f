// SPDX-License-Identifier: GPL-2.0-only
#include "tournament.h"

/* Changes that may pile up, which bounds the work that they leave for one call. */
#define MAX_CHANGES 64

/*
 * Node 1 is the final, and n is between 2n and 2n + 1. From tournament->size on,
 * nodes are runners.
 */
struct cflru_match {
	u64 due; /* when this match, or one below it, must be played again */
	u32 winner;
} __packed;

static struct cflru_match result_of(const struct cflru_tournament *tournament, u32 node)
{
	u32 id = node - tournament->size;

	if (node < tournament->size)
		return tournament->matches[node];
	return (struct cflru_match){ U64_MAX, tournament->runners[id].distance ? id : CFLRU_NONE };
}

static bool is_due(const struct cflru_tournament *tournament, u32 node)
{
	return node < tournament->size && tournament->matches[node].due <= tournament->now;
}

/* Both scaled by the product of the two runners' times, so that nothing is rounded. */
struct standing {
	u32 speed;
	u64 place;
};

static struct standing standing_of(const struct cflru_tournament *tournament, u32 id, u32 rival)
{
	u32 speed = (u32)tournament->runners[id].distance * tournament->runners[rival].time;

	return (struct standing){ speed,
				  speed * (tournament->now - tournament->runners[id].start) };
}

static struct cflru_match win(const struct cflru_tournament *tournament, u32 id,
			      struct standing winner, struct standing loser)
{
	struct cflru_match match = { U64_MAX, id };
	u64 ticks;

	if (loser.speed > winner.speed) {
		ticks = div_u64(winner.place - loser.place, loser.speed - winner.speed);
		if (ticks < U64_MAX - tournament->now)
			match.due = tournament->now + ticks + 1;
	}
	return match;
}

static struct cflru_match duel(const struct cflru_tournament *tournament, u32 left, u32 right)
{
	struct standing a, b;

	if (left == CFLRU_NONE || right == CFLRU_NONE)
		return (struct cflru_match){ U64_MAX, left == CFLRU_NONE ? right : left };

	a = standing_of(tournament, left, right);
	b = standing_of(tournament, right, left);
	if (a.place == b.place ?
		    tournament->runners[left].start < tournament->runners[right].start :
		    a.place > b.place)
		return win(tournament, left, a, b);
	return win(tournament, right, b, a);
}

static void play(struct cflru_tournament *tournament, u32 node)
{
	struct cflru_match left = result_of(tournament, 2 * node),
			   right = result_of(tournament, 2 * node + 1);
	struct cflru_match match = duel(tournament, left.winner, right.winner);
	u64 due_below = min_t(u64, left.due, right.due);

	match.due = min_t(u64, match.due, due_below);
	tournament->matches[node] = match;
}

static void play_overdue(struct cflru_tournament *tournament)
{
	u32 node = 1;

	while (is_due(tournament, 1)) {
		if (is_due(tournament, 2 * node)) {
			node = 2 * node;
		} else if (is_due(tournament, 2 * node + 1)) {
			node = 2 * node + 1;
		} else {
			play(tournament, node);
			node /= 2;
		}
	}
	tournament->changes = 0;
}

int cflru_tournament_init(struct cflru_tournament *tournament, struct cflru_arena *arena, u32 size)
{
	*tournament = (struct cflru_tournament){ .size = size };
	tournament->runners = cflru_arena_alloc(arena, size, sizeof(*tournament->runners));
	tournament->matches = cflru_arena_alloc(arena, size, sizeof(*tournament->matches));
	if (!tournament->runners || !tournament->matches)
		return -ENOMEM;

	play_overdue(tournament);
	return 0;
}

void cflru_tournament_changed(struct cflru_tournament *tournament, u32 id)
{
	u32 node;

	for (node = (tournament->size + id) / 2; node && tournament->matches[node].due; node /= 2)
		tournament->matches[node].due = 0;
	if (++tournament->changes == MAX_CHANGES)
		play_overdue(tournament);
}

u32 cflru_tournament_leader(struct cflru_tournament *tournament)
{
	play_overdue(tournament);
	return result_of(tournament, 1).winner;
}
