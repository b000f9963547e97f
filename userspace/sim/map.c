// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "map.h"

#define FIRST_SIZE 1024

void sim_map_grow(struct sim_map *map)
{
	struct sim_map old = *map;
	size_t i;

	map->size = old.size ? old.size * 2 : FIRST_SIZE;
	map->entries = need(calloc(map->size, sizeof(*map->entries)));
	for (i = 0; i < old.size; i++)
		if (old.entries[i].value)
			*sim_map_probe(map, old.entries[i].key) = old.entries[i];
	free(old.entries);
}

void sim_map_exit(struct sim_map *map)
{
	free(map->entries);
	*map = (struct sim_map){};
}
