// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "palette.h"
#include "policy/policy.h"

#define CLUSTERED ":cluster=auto"

/* Those that are compared by default get the colours that are easiest to tell apart. */
static const char *const first_names[] = { "lru",  "cflru",  "dch-cflru", "2q",	   "arc",
					   "watt", "frugal", "opt",	  "floor", "none" };

static const u32 colours[] = {
	0x0072b2, 0xe69f00, 0x8c564b, 0x56b4e9, 0xcc79a7, 0x6a3d9a, 0x009e73, 0xd55e00,
	0x222222, 0x8a8a8a, 0xb5b520, 0xe7298a, 0x1b5e20, 0x17becf, 0xa50f15, 0x1a237e,
	0xfb9a99, 0x66c21f, 0x9467ff, 0x5c4a00, 0xff3b30, 0x005f63, 0xd9b38c, 0x7a004f,
	0xf0d800, 0x3d5afe, 0x6b8e6b, 0xe040fb, 0x455a74, 0xff8a50, 0xb39ddb, 0x9c7a00,
};

static const int points[] = { 7, 5, 9, 13, 11, 6, 4 };

static bool is_named(const char *text, size_t length, const char *name)
{
	return strlen(name) == length && !memcmp(text, name, length);
}

static size_t find_first(const char *text, size_t length)
{
	size_t place = 0;

	while (place < ARRAY_SIZE(first_names) && !is_named(text, length, first_names[place]))
		place++;
	return place;
}

/* The place in the palette of the policy that @text begins with. */
static size_t place_of(const char *text)
{
	size_t length = strcspn(text, ":"), place = find_first(text, length);
	const struct cflru_policy_type *const *type;

	if (place < ARRAY_SIZE(first_names))
		return place;
	for (type = cflru_policies; *type && !is_named(text, length, (*type)->name); type++)
		place += find_first((*type)->name, strlen((*type)->name)) ==
			 ARRAY_SIZE(first_names);
	return place;
}

static struct look look_at(size_t place, bool dashed)
{
	return (struct look){ colours[place % ARRAY_SIZE(colours)],
			      points[place % ARRAY_SIZE(points)], dashed };
}

/* Halfway to white. */
static u32 lighten(u32 colour)
{
	return (colour >> 1 & 0x7f7f7f) + 0x808080;
}

/* Keys other than cluster=auto have no colour of their own, and borrow one by their spelling. */
static struct look borrow_look(const char *text, const struct look *looks, size_t count)
{
	size_t place = 0;

	for (const char *c = text; *c; c++)
		place = (place * 31 + (u8)*c) % 65521;
	for (size_t tries = 0; tries < ARRAY_SIZE(colours); tries++, place++) {
		size_t i = 0;

		while (i < count && looks[i].colour != look_at(place, true).colour)
			i++;
		if (i == count)
			break;
	}
	return look_at(place, true);
}

struct look *palette_looks(const struct sim_results *results)
{
	size_t count = results->nr_policies;
	struct look *looks = need(calloc(count, sizeof(*looks)));

	for (size_t i = 0; i < count; i++) {
		const char *text = sim_row(results, 0, i)->policy, *keys = strchr(text, ':');

		if (keys && strcmp(keys, CLUSTERED) != 0)
			continue;
		looks[i] = look_at(place_of(text), keys);
		if (keys)
			looks[i].colour = lighten(looks[i].colour);
	}
	for (size_t i = 0; i < count; i++)
		if (!looks[i].point)
			looks[i] = borrow_look(sim_row(results, 0, i)->policy, looks, count);
	return looks;
}
