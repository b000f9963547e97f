// SPDX-License-Identifier: GPL-2.0-only
#include "metrics.h"

#define CACHE BIT(TARGET_CACHE)
#define NAND BIT(TARGET_NAND)

#define METRIC(name, of, what, text, ...)                                                       \
	{                                                                                       \
		.key = #name, .kinds = (of), .type = METRIC_##what, .help = (text), __VA_ARGS__ \
	}
#define FIGURE(name, of, text) METRIC(name, of, FIGURE, text, .figure = figure_##name)

/* These are the columns of CSV, which scripts may count: add new ones at the end. */
const struct metric metrics[] = {
	FIGURE(hit_ratio, CACHE, "Share of reads and writes that found their block cached"),
	FIGURE(dirty_ratio, CACHE, "Share of the capacity that is dirty"),
	FIGURE(writes_saved, CACHE, "Share of written blocks that the device was spared"),
	FIGURE(write_amplification, NAND, "Pages programmed for each one written"),
	FIGURE(wear, NAND, "Share of the endurance that is used up"),
	FIGURE(writable_bytes, NAND, "Projected writes until the flash is worn out"),
	FIGURE(lifetime_seconds, NAND, "Projected time until the flash is worn out"),

	METRIC(policy, CACHE, TEXT, NULL),
	METRIC(capacity, CACHE | NAND, GAUGE, "Size in 4 KiB blocks",
	       .exported = "capacity_blocks"),
	METRIC(resident, CACHE, GAUGE, "Blocks cached", .exported = "resident_blocks"),
	METRIC(dirty, CACHE, GAUGE, "Blocks not yet written back", .exported = "dirty_blocks"),
	METRIC(window, CACHE, GAUGE, "Size of the clean-first window", .exported = "window_blocks"),
	METRIC(read_hits, CACHE, COUNTER, "Blocks read that were cached"),
	METRIC(read_misses, CACHE, COUNTER, "Blocks read that were not cached"),
	METRIC(write_hits, CACHE, COUNTER, "Blocks written that were cached"),
	METRIC(write_misses, CACHE, COUNTER, "Blocks written that were not cached"),
	METRIC(clean_evictions, CACHE, COUNTER, "Clean blocks evicted"),
	METRIC(dirty_evictions, CACHE, COUNTER, "Dirty blocks evicted"),
	METRIC(writebacks, CACHE, COUNTER, "Blocks written to the device, for any reason"),
	METRIC(flushes, CACHE, COUNTER, "Flush requests"),
	METRIC(errors, CACHE, COUNTER, "Errors of the device below"),
	METRIC(mode, CACHE, TEXT, NULL),
	METRIC(bypasses, CACHE, COUNTER, "Blocks that went past the cache"),
	METRIC(failed, CACHE, GAUGE, "Dirty blocks whose write failed",
	       .exported = "failed_blocks"),
	METRIC(write_cost, CACHE, GAUGE, "Cost of a write-back, in read misses"),
	METRIC(max_age, CACHE, GAUGE, "Limit on staying dirty", .exported = "max_age_seconds"),
	METRIC(cluster, CACHE, GAUGE, "Group written back together", .exported = "cluster_blocks"),
	METRIC(sequential_cutoff, CACHE, GAUGE, "Length from which a stream goes past the cache",
	       .exported = "sequential_cutoff_blocks"),
	METRIC(reserve, CACHE, GAUGE, "Buffers for victims in flight",
	       .exported = "reserve_blocks"),
	METRIC(metadata_bytes, CACHE | NAND, GAUGE, "RAM taken beside the data"),
	METRIC(flush_writebacks, CACHE, COUNTER, "Write-backs that flush requests forced"),

	METRIC(host_reads, NAND, COUNTER, "Blocks read from the device"),
	METRIC(host_writes, NAND, COUNTER, "Blocks written to the device"),
	METRIC(page_reads, NAND, COUNTER, "Flash read, in units of 4 KiB"),
	METRIC(page_programs, NAND, COUNTER, "Flash programmed, in units of 4 KiB"),
	METRIC(block_erases, NAND, COUNTER, "Erase blocks erased"),
	METRIC(gc_copies, NAND, COUNTER, "Flash copied by garbage collection, in units of 4 KiB"),
	METRIC(erase_min, NAND, GAUGE, "Erases of the least worn block"),
	METRIC(erase_max, NAND, GAUGE, "Erases of the most worn block"),
	METRIC(busy_ns, NAND, COUNTER, "Modelled time of all flash operations",
	       .exported = "busy_seconds", .divisor = 1e9),
	METRIC(energy_nj, NAND, COUNTER, "Modelled energy of all flash operations",
	       .exported = "energy_joules", .divisor = 1e9),
	METRIC(profile, NAND, TEXT, NULL),
	METRIC(page_size, NAND, GAUGE, "Size of a flash page", .exported = "page_size_bytes"),
	METRIC(pages_per_block, NAND, GAUGE, "Pages in an erase block"),
	METRIC(erase_blocks, NAND, GAUGE, "Erase blocks, spare ones included"),
	METRIC(dies, NAND, GAUGE, "Dies that work in parallel"),
	METRIC(endurance, NAND, GAUGE, "Erases that a block survives, or 0 for no limit"),
	METRIC(erase_total, NAND, GAUGE, "Erases in all its life", .exported = "lifetime_erases"),
	METRIC(retired_blocks, NAND, GAUGE, "Erase blocks that are out of use"),
	METRIC(read_only, NAND, GAUGE, "1 once the device is worn out"),
	METRIC(elapsed_ms, NAND, GAUGE, "Time since the counters were zero",
	       .exported = "elapsed_seconds", .divisor = 1e3),
	METRIC(host_trims, NAND, COUNTER, "Blocks discarded"),
	METRIC(wear_copies, NAND, COUNTER, "Flash copied by wear levelling, in units of 4 KiB"),
	METRIC(switch_merges, NAND, COUNTER, "Log blocks that became data blocks as they were"),
	METRIC(partial_merges, NAND, COUNTER, "Log blocks filled up to become data blocks"),
	METRIC(full_merges, NAND, COUNTER, "Log blocks merged into a new block"),
	METRIC(read_errors, NAND, COUNTER, "Injected read errors"),
	METRIC(program_errors, NAND, COUNTER, "Injected program errors"),
	METRIC(memory_errors, NAND, COUNTER, "Writes that failed for lack of RAM"),
	METRIC(data_bytes, NAND, GAUGE, "RAM that holds the data"),

	METRIC(device_state, CACHE, STATE, "1 for the state that the device below is in"),
	METRIC(flush_on_close, CACHE, TEXT, NULL),

	METRIC(bytes_in, CACHE, COUNTER, "Bytes written to the cache", .exported = "in_bytes"),
	METRIC(bytes_out, CACHE, COUNTER, "Bytes written to the device, the journal's included",
	       .exported = "out_bytes"),
	METRIC(journal, CACHE, TEXT, NULL),
	METRIC(journal_blocks, CACHE, GAUGE, "Size of the journal, or 0 for none"),
	METRIC(journal_writes, CACHE, COUNTER, "Blocks written to the journal"),
	METRIC(commits, CACHE, COUNTER, "Commits that wrote a record"),
	METRIC(raw_bytes, CACHE, COUNTER, "Bytes given to the journal's compressor"),
	METRIC(compressed_bytes, CACHE, COUNTER, "Bytes that it has put out"),
	METRIC(carried, CACHE, COUNTER, "Blocks recorded again, to free a half of the journal",
	       .exported = "carried_blocks"),
	METRIC(revokes, CACHE, COUNTER,
	       "Entries of the journal cancelled, as their blocks went home"),
	METRIC(uncommitted, CACHE, GAUGE, "Blocks whose last write is not yet in the journal",
	       .exported = "uncommitted_blocks"),
	METRIC(uncommitted_age, CACHE, GAUGE, "Age of the oldest write that is not committed",
	       .exported = "uncommitted_age_seconds"),
	FIGURE(compression, CACHE,
	       "Bytes given to the journal for each that they were compressed to"),

	METRIC(backlog_ns, NAND, GAUGE, "Modelled time that the dies have still to work",
	       .exported = "backlog_seconds", .divisor = 1e9),
	{},
};

bool metric_applies(const struct metric *metric, const struct target *target)
{
	return metric->kinds & BIT(target->kind) &&
	       (metric->figure || pairs_get(&target->stats, metric->key));
}

static bool was_reset(const struct target *now, const struct target *before)
{
	const struct metric *metric;

	for (metric = metrics; metric->key; metric++)
		if (metric->type == METRIC_COUNTER &&
		    pairs_number(&now->stats, metric->key) <
			    pairs_number(&before->stats, metric->key))
			return true;
	return false;
}

struct view view_of(const struct sampler *sampler, size_t index, bool rates)
{
	struct view view = { .now = &sampler->now.list[index], .endurance = sampler->endurance };
	const struct target *before = targets_find(&sampler->before, view.now->name);

	if (rates) {
		view.seconds = sampler->seconds;
		view.before = before && !was_reset(view.now, before) ? before : NULL;
	}
	return view;
}
