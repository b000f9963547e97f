// SPDX-License-Identifier: GPL-2.0-only
/* The status line and the files in debugfs. Scripts rely on the order of the keys. */
#include <linux/ktime.h>

#include "nandemu.h"

#define EMIT(key, value) DMEMIT(" " key " %llu", (unsigned long long)(value))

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
	EMIT("host_writes", counters->host_writes);
	EMIT("page_reads", counters->page_reads);
	EMIT("page_programs", counters->page_programs);
	EMIT("block_erases", counters->block_erases);
	EMIT("gc_copies", counters->gc_copies);
	EMIT("erase_min", health.erase_min);
	EMIT("erase_max", health.erase_max);
	EMIT("busy_ns", counters->busy_ns);
	EMIT("energy_nj", counters->energy_nj);
	DMEMIT(" profile %s", cflru_nand_profile_name(&emu->config));
	EMIT("capacity", DIV_ROUND_UP_ULL(store->len, CFLRU_SECTORS_PER_BLOCK));
	EMIT("page_size", emu->config.page_size);
	EMIT("pages_per_block", emu->config.pages_per_block);
	EMIT("erase_blocks", health.erase_blocks);
	EMIT("dies", health.dies);
	EMIT("endurance", emu->config.endurance);
	EMIT("erase_total", health.erase_total);
	EMIT("retired_blocks", health.retired_blocks);
	EMIT("read_only", health.read_only);
	EMIT("elapsed_ms", div_u64(ktime_get_ns() - store->reset_ns, NSEC_PER_MSEC));
	EMIT("host_trims", counters->host_trims);
	EMIT("wear_copies", counters->wear_copies);
	EMIT("switch_merges", counters->switch_merges);
	EMIT("partial_merges", counters->partial_merges);
	EMIT("full_merges", counters->full_merges);
	EMIT("read_errors", counters->read_errors);
	EMIT("program_errors", counters->program_errors);
	EMIT("memory_errors", store->memory_errors);
	EMIT("data_bytes", store->data_blocks << CFLRU_BLOCK_SHIFT);
	EMIT("metadata_bytes", cflru_nand_metadata_bytes(store->nand));
	EMIT("backlog_ns", cflru_nand_backlog(store->nand, ktime_get_ns()));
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
