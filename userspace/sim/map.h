/* SPDX-License-Identifier: GPL-2.0-only */
/* A hash table from 64-bit keys to 64-bit values other than 0. It only grows. */
#ifndef CFLRU_SIM_MAP_H
#define CFLRU_SIM_MAP_H

#include "lib/portable.h"

struct sim_map_entry {
	u64 key;
	u64 value; /* 0 in an entry that is not in use */
};

/* A zeroed map is an empty one. */
struct sim_map {
	struct sim_map_entry *entries;
	size_t size; /* 0 or a power of two */
	size_t used;
};

void sim_map_grow(struct sim_map *map);
void sim_map_exit(struct sim_map *map);

/* The entry that holds @key, or the unused one that would. The map must not be empty. */
static inline struct sim_map_entry *sim_map_probe(const struct sim_map *map, u64 key)
{
	size_t place = (u64)hash_64(key, 32) * map->size >> 32;

	while (map->entries[place].value && map->entries[place].key != key)
		place = (place + 1) & (map->size - 1);
	return &map->entries[place];
}

/* The value of @key. That of a new key is 0, and the caller must change it. */
static inline u64 *sim_map_at(struct sim_map *map, u64 key)
{
	struct sim_map_entry *entry;

	if (unlikely(map->used >= map->size / 2))
		sim_map_grow(map);
	entry = sim_map_probe(map, key);
	map->used += !entry->value;
	entry->key = key;
	return &entry->value;
}

#endif
