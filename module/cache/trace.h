/* SPDX-License-Identifier: GPL-2.0-only */
/* Tracepoints, under events/dm_cflru. A cache is known by the numbers of its device. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM dm_cflru

#if !defined(CFLRU_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define CFLRU_TRACE_H

#include <linux/blkdev.h>
#include <linux/tracepoint.h>

#include "cache.h"

#define cflru_devt(cache) disk_devt(dm_disk(dm_table_get_md((cache)->ti->table)))

/* clang-format off */
DECLARE_EVENT_CLASS(cflru_reference,
		    TP_PROTO(const struct cflru_cache *cache, u64 block, bool write),
		    TP_ARGS(cache, block, write),
		    TP_STRUCT__entry(__field(u64, block)
				     __field(dev_t, dev)
				     __field(bool, write)),
		    TP_fast_assign(__entry->block = block;
				   __entry->dev = cflru_devt(cache);
				   __entry->write = write;),
		    TP_printk("%d,%d block=%llu write=%d", MAJOR(__entry->dev),
			      MINOR(__entry->dev), __entry->block, __entry->write));

DEFINE_EVENT(cflru_reference, cflru_hit,
	     TP_PROTO(const struct cflru_cache *cache, u64 block, bool write),
	     TP_ARGS(cache, block, write));

DEFINE_EVENT(cflru_reference, cflru_miss,
	     TP_PROTO(const struct cflru_cache *cache, u64 block, bool write),
	     TP_ARGS(cache, block, write));

/* Here "write" says that the victim has yet to reach the device. */
DEFINE_EVENT(cflru_reference, cflru_evict,
	     TP_PROTO(const struct cflru_cache *cache, u64 block, bool write),
	     TP_ARGS(cache, block, write));

TRACE_EVENT(cflru_writeback,
	    TP_PROTO(const struct cflru_cache *cache, u64 block, u32 blocks, blk_status_t status),
	    TP_ARGS(cache, block, blocks, status),
	    TP_STRUCT__entry(__field(u64, block)
			     __field(dev_t, dev)
			     __field(u32, blocks)
			     __field(int, error)),
	    TP_fast_assign(__entry->block = block;
			   __entry->dev = cflru_devt(cache);
			   __entry->blocks = blocks;
			   __entry->error = blk_status_to_errno(status);),
	    TP_printk("%d,%d block=%llu blocks=%u error=%d", MAJOR(__entry->dev),
		      MINOR(__entry->dev), __entry->block, __entry->blocks, __entry->error));

TRACE_EVENT(cflru_flush,
	    TP_PROTO(const struct cflru_cache *cache, u64 blocks, int error),
	    TP_ARGS(cache, blocks, error),
	    TP_STRUCT__entry(__field(u64, blocks)
			     __field(dev_t, dev)
			     __field(int, error)),
	    TP_fast_assign(__entry->blocks = blocks;
			   __entry->dev = cflru_devt(cache);
			   __entry->error = error;),
	    TP_printk("%d,%d blocks=%llu error=%d", MAJOR(__entry->dev), MINOR(__entry->dev),
		      __entry->blocks, __entry->error));

TRACE_EVENT(cflru_commit,
	    TP_PROTO(const struct cflru_cache *cache, u64 raw_bytes, u64 compressed_bytes,
		     int error),
	    TP_ARGS(cache, raw_bytes, compressed_bytes, error),
	    TP_STRUCT__entry(__field(u64, raw_bytes)
			     __field(u64, compressed_bytes)
			     __field(dev_t, dev)
			     __field(int, error)),
	    TP_fast_assign(__entry->raw_bytes = raw_bytes;
			   __entry->compressed_bytes = compressed_bytes;
			   __entry->dev = cflru_devt(cache);
			   __entry->error = error;),
	    TP_printk("%d,%d raw_bytes=%llu compressed_bytes=%llu error=%d", MAJOR(__entry->dev),
		      MINOR(__entry->dev), __entry->raw_bytes, __entry->compressed_bytes,
		      __entry->error));
/* clang-format on */

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
