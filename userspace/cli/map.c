// SPDX-License-Identifier: GPL-2.0-only
#include "error.h"
#include "map.h"

#define FIRST_SIZE 1024

void map_grow(struct map *map)
{
	struct map old = *map;
	size_t i;

	map->size = old.size ? old.size * 2 : FIRST_SIZE;
	map->entries = need(calloc(map->size, sizeof(*map->entries)));
	for (i = 0; i < old.size; i++)
		if (old.entries[i].value)
			*map_probe(map, old.entries[i].key) = old.entries[i];
	free(old.entries);
}

void map_exit(struct map *map)
{
	free(map->entries);
	*map = (struct map){};
}
