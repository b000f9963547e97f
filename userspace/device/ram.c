// SPDX-License-Identifier: GPL-2.0-only
#include <unistd.h>

#include "block.h"
#include "cli/error.h"
#include "cli/output.h"
#include "ram.h"
#include "target.h"

/* As the module reckons: it leaves 1/16 of the RAM to others, and each block has its metadata. */
#define HEADROOM 16
#define METADATA_BYTES 256
#define RESERVE_BLOCKS 1024

u64 ram_blocks(void)
{
	return (u64)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) >> CFLRU_BLOCK_SHIFT;
}

static u64 room_in(u64 available)
{
	u64 blocks = available - min(available, ram_blocks() / HEADROOM);

	blocks = blocks * CFLRU_BLOCK_SIZE / (CFLRU_BLOCK_SIZE + METADATA_BYTES);
	return blocks - min_t(u64, blocks, RESERVE_BLOCKS);
}

u64 ram_room(void)
{
	static const char key[] = "MemAvailable:";
	FILE *file = fopen("/proc/meminfo", "re");
	u64 available = ram_blocks();
	char line[128];

	while (file && fgets(line, sizeof(line), file))
		if (!strncmp(line, key, strlen(key)))
			available = strtoull(line + strlen(key), NULL, 10) * 1024 >>
				    CFLRU_BLOCK_SHIFT;
	if (file)
		fclose(file);
	return room_in(available);
}

/* With @cut, a cache counts for no more than its device, if that is there. */
static u64 table_blocks(const struct cflrutab *table, bool cut)
{
	const u64 most = U64_MAX >> CFLRU_BLOCK_SHIFT;
	u64 total = 0;
	size_t i;

	for (i = 0; i < table->count; i++) {
		const struct cflrutab_entry *entry = &table->entries[i];
		u64 blocks, sectors;

		if (*entry->error.text || !entry->automatic)
			continue;
		blocks = min(cache_size_blocks(&entry->plan.size, ram_blocks()), most);
		sectors = cut ? block_number(block_look_up(entry->plan.device), "size") : 0;
		if (sectors)
			blocks = min(blocks, DIV_ROUND_UP(sectors, BLOCK_SECTORS));
		total = min(total + blocks, most);
	}
	return total;
}

int ram_check_table(const struct cflrutab *table)
{
	char wanted[BYTES_TEXT], ram[BYTES_TEXT], fits[BYTES_TEXT];
	u64 limit = room_in(ram_blocks()), total = table_blocks(table, false);

	/* A search for devices is slow, so it is made only if it can change the answer. */
	if (total > limit)
		total = table_blocks(table, true);
	if (total <= limit)
		return 0;
	notice("%s: the caches total %s, and at most %s of them fit in %s of RAM", table->path,
	       format_bytes(total << CFLRU_BLOCK_SHIFT, wanted),
	       format_bytes(limit << CFLRU_BLOCK_SHIFT, fits),
	       format_bytes(ram_blocks() << CFLRU_BLOCK_SHIFT, ram));
	return EXIT_FAILURE;
}
