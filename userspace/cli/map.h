/* SPDX-License-Identifier: GPL-2.0-only */
/* A hash table from 64-bit keys to 64-bit values other than 0. It only grows. */
#ifndef CFLRU_CLI_MAP_H
#define CFLRU_CLI_MAP_H

#include "lib/portable.h"

struct map_entry {
	u64 key;
	u64 value; /* 0 in an entry that is not in use */
};

/* A zeroed map is an empty one. */
struct map {
	struct map_entry *entries;
	size_t size; /* 0 or a power of two */
	size_t used;
};

void map_grow(struct map *map);
void map_exit(struct map *map);

/* The entry that holds @key, or the unused one that would. The map must not be empty. */
static inline struct map_entry *map_probe(const struct map *map, u64 key)
{
	size_t place = (u64)hash_64(key, 32) * map->size >> 32;

	while (map->entries[place].value && map->entries[place].key != key)
		place = (place + 1) & (map->size - 1);
	return &map->entries[place];
}

/* The value of @key, or 0 if it has none. */
static inline u64 map_get(const struct map *map, u64 key)
{
	return map->size ? map_probe(map, key)->value : 0;
}

/* The value of @key. That of a new key is 0, and the caller must change it. */
static inline u64 *map_at(struct map *map, u64 key)
{
	struct map_entry *entry;

	if (unlikely(map->used >= map->size / 2))
		map_grow(map);
	entry = map_probe(map, key);
	map->used += !entry->value;
	entry->key = key;
	return &entry->value;
}

/*
 * Uses @map as a set of numbers, with a bit for each and 64 neighbours to an
 * entry. Adds @count numbers from @first on, and returns how many were new.
 */
static inline u32 map_mark(struct map *map, u64 first, u32 count)
{
	u32 added = 0;

	while (count) {
		u32 some = min_t(u32, count, 64 - first % 64);
		u64 *word = map_at(map, first / 64);
		u64 fresh = U64_MAX >> (64 - some) << first % 64 & ~*word;

		*word |= fresh;
		added += some == 1 ? !!fresh : __builtin_popcountll(fresh);
		first += some;
		count -= some;
	}
	return added;
}

#endif
