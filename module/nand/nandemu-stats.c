// SPDX-License-Identifier: GPL-2.0-only
/* The status line and the files in debugfs. Scripts rely on the order of the keys. */
#include <linux/ktime.h>

#include "nandemu-target.h"

#define EMIT(key, value) DMEMIT(" " key " %llu", (unsigned long long)(value))
#define EMIT_FIELD(from, field) EMIT(#field, (from)->field)

void nandemu_stats_show(struct dm_target *ti, char *result, unsigned int maxlen)
{
	struct nandemu *emu = ti->private;
	struct nandemu_store *store = emu->store;
	const struct cflru_nand_counters *counters = cflru_nand_counters(store->nand);
	struct cflru_nand_health health;
	unsigned int sz = 0;

	mutex_lock(&store->lock);
	cflru_nand_health(store->nand, &health);
	DMEMIT("host_reads %llu", counters->host_reads);
	EMIT_FIELD(counters, host_writes);
	EMIT_FIELD(counters, page_reads);
	EMIT_FIELD(counters, page_programs);
	EMIT_FIELD(counters, block_erases);
	EMIT_FIELD(counters, gc_copies);
	EMIT_FIELD(&health, erase_min);
	EMIT_FIELD(&health, erase_max);
	EMIT_FIELD(counters, busy_ns);
	EMIT_FIELD(counters, energy_nj);
	DMEMIT(" profile %s", cflru_nand_profile_name(&emu->config));
	EMIT("capacity", DIV_ROUND_UP_ULL(store->len, NANDEMU_BLOCK_SECTORS));
	EMIT_FIELD(&emu->config, page_size);
	EMIT_FIELD(&emu->config, pages_per_block);
	EMIT_FIELD(&health, erase_blocks);
	EMIT_FIELD(&health, dies);
	EMIT_FIELD(&emu->config, endurance);
	EMIT_FIELD(&health, erase_total);
	EMIT_FIELD(&health, retired_blocks);
	EMIT_FIELD(&health, read_only);
	EMIT("elapsed_ms", div_u64(ktime_get_ns() - store->reset_ns, NSEC_PER_MSEC));
	EMIT_FIELD(counters, host_trims);
	EMIT_FIELD(counters, wear_copies);
	EMIT_FIELD(counters, switch_merges);
	EMIT_FIELD(counters, partial_merges);
	EMIT_FIELD(counters, full_merges);
	EMIT_FIELD(counters, read_errors);
	EMIT_FIELD(counters, program_errors);
	EMIT_FIELD(store, memory_errors);
	EMIT("data_bytes", store->data_blocks << CFLRU_BLOCK_SHIFT);
	EMIT("metadata_bytes", cflru_nand_metadata_bytes(store->nand));
	mutex_unlock(&store->lock);
}

static void histogram_show(struct dm_target *ti, char *result, unsigned int maxlen)
{
	struct nandemu *emu = ti->private;
	struct cflru_nand_histogram histogram;
	unsigned int sz = 0, i;
	u64 low;

	mutex_lock(&emu->store->lock);
	cflru_nand_histogram(emu->store->nand, &histogram);
	mutex_unlock(&emu->store->lock);

	for (i = 0, low = histogram.first; i < histogram.nr_bins; i++, low += histogram.width)
		DMEMIT("%s%llu-%llu %u", i ? " " : "", low, low + histogram.width - 1,
		       histogram.bins[i]);
}

void nandemu_stats_reset(struct nandemu_store *store)
{
	mutex_lock(&store->lock);
	cflru_nand_reset_counters(store->nand);
	store->memory_errors = 0;
	store->reset_ns = ktime_get_ns();
	mutex_unlock(&store->lock);
}

const struct cflru_debugfs_file nandemu_files[] = {
	{ "stats", nandemu_stats_show },
	{ "erase_histogram", histogram_show },
	{},
};
