// SPDX-License-Identifier: GPL-2.0-only
#include <sys/sysmacros.h>

#include "cli/error.h"
#include "format.h"
#include "writer.h"

static bool is_write(const struct trace_request *request)
{
	return request->op == TRACE_WRITE;
}

static void put_mode_page(const struct trace_sink *sink, const struct trace_request *request)
{
	fprintf(sink->file, "%d,%llu\n", is_write(request), trace_first_block(request));
}

static void put_page_csv(const struct trace_sink *sink, const struct trace_request *request)
{
	fprintf(sink->file, "%llu,%d\n", trace_first_block(request), is_write(request));
}

static void put_page_list(const struct trace_sink *sink, const struct trace_request *request)
{
	fprintf(sink->file, "%llu\n", trace_first_block(request));
}

static void put_spc(const struct trace_sink *sink, const struct trace_request *request)
{
	fprintf(sink->file, "%llu,%llu,%u,%c,%llu.%06llu\n", sink->device,
		request->offset / TRACE_SECTOR_SIZE, request->length, is_write(request) ? 'w' : 'r',
		request->time / NSEC_PER_SEC, request->time % NSEC_PER_SEC / NSEC_PER_USEC);
}

static void put_msr(const struct trace_sink *sink, const struct trace_request *request)
{
	fprintf(sink->file, "%llu,host,%llu,%s,%llu,%u,0\n", request->time / 100, sink->device,
		is_write(request) ? "Write" : "Read", request->offset, request->length);
}

static void put_alibaba(const struct trace_sink *sink, const struct trace_request *request)
{
	fprintf(sink->file, "%llu,%c,%llu,%u,%llu\n", sink->device, is_write(request) ? 'W' : 'R',
		request->offset, request->length, request->time / NSEC_PER_USEC);
}

static void put_disksim(const struct trace_sink *sink, const struct trace_request *request)
{
	fprintf(sink->file, "%llu.%06llu %llu %llu %u %d\n", request->time / NSEC_PER_MSEC,
		request->time % NSEC_PER_MSEC, sink->device, request->offset / TRACE_SECTOR_SIZE,
		request->length / TRACE_SECTOR_SIZE, !is_write(request));
}

static void put_cloudphysics(const struct trace_sink *sink, const struct trace_request *request)
{
	static const char *const codes[] = { "28", "2a", "35" };

	fprintf(sink->file, "1,%llu,%s,%u,%llu\n", request->time / NSEC_PER_SEC, codes[request->op],
		request->length, request->offset / TRACE_SECTOR_SIZE);
}

static void put_blkparse(const struct trace_sink *sink, const struct trace_request *request)
{
	static const char *const letters[] = { "R", "W", "FWS", "D" };

	fprintf(sink->file, "%3u,%-3u  0 %8llu %5llu.%09llu     0  Q %3s ", major(sink->device),
		minor(sink->device), sink->count + 1, request->time / NSEC_PER_SEC,
		request->time % NSEC_PER_SEC, request->fua ? "WF" : letters[request->op]);
	if (request->length)
		fprintf(sink->file, "%llu + %u ", request->offset / TRACE_SECTOR_SIZE,
			request->length / TRACE_SECTOR_SIZE);
	fputs("[cflructl]\n", sink->file);
}

static void begin_fio(const struct trace_sink *sink)
{
	fprintf(sink->file, "%s add\n%s open\n", sink->target, sink->target);
}

static void put_fio(const struct trace_sink *sink, const struct trace_request *request)
{
	static const char *const actions[] = { "read", "write", "sync", "trim" };

	fprintf(sink->file, "%s %s %llu %u\n", sink->target, actions[request->op], request->offset,
		request->length);
}

static void end_fio(const struct trace_sink *sink, u64 time __always_unused)
{
	fprintf(sink->file, "%s close\n", sink->target);
}

static void begin_fio3(const struct trace_sink *sink)
{
	fprintf(sink->file, "0 %s add\n0 %s open\n", sink->target, sink->target);
}

static void put_fio3(const struct trace_sink *sink, const struct trace_request *request)
{
	fprintf(sink->file, "%llu ", request->time / NSEC_PER_USEC);
	put_fio(sink, request);
}

static void end_fio3(const struct trace_sink *sink, u64 time)
{
	fprintf(sink->file, "%llu ", time / NSEC_PER_USEC);
	end_fio(sink, time);
}

/* A page number has its device in the top bits. */
#define PAGES (TRACE_KEEPS_WRITES | TRACE_KEEPS_DEVICES)
#define TABLE (TRACE_KEEPS_WRITES | TRACE_KEEPS_DEVICES | TRACE_KEEPS_TIME)
#define IOLOG (TRACE_KEEPS_WRITES | TRACE_KEEPS_FLUSHES | TRACE_KEEPS_DISCARDS)

#define TRIMS "the log has trims, which fio 3.33 passes over with 'bad ddir: 2'"

static const struct trace_writer writers[] = {
	{ "mode-page", PAGES, CFLRU_BLOCK_SIZE, .put = put_mode_page },
	{ "page-csv", PAGES, CFLRU_BLOCK_SIZE, "page_id,is_write", .put = put_page_csv },
	{ "page-list", TRACE_KEEPS_DEVICES, CFLRU_BLOCK_SIZE, .put = put_page_list },
	{ "spc", TABLE, TRACE_SECTOR_SIZE, .put = put_spc },
	{ "msr", TABLE, 1, .put = put_msr },
	{ "alibaba", TABLE, 1, .put = put_alibaba },
	{ "disksim", TABLE, TRACE_SECTOR_SIZE, .put = put_disksim },
	{ "cloudphysics", TRACE_KEEPS_WRITES | TRACE_KEEPS_FLUSHES | TRACE_KEEPS_TIME,
	  TRACE_SECTOR_SIZE, "version,time,op,size,lbn", .put = put_cloudphysics },
	/* NOLINTNEXTLINE(misc-redundant-expression): the two sets overlap */
	{ "blkparse", TABLE | IOLOG | TRACE_KEEPS_FUA, TRACE_SECTOR_SIZE, .put = put_blkparse },
	{ "fio", IOLOG, 1, "fio version 2 iolog", begin_fio, put_fio, end_fio, TRIMS },
	{ "fio3", IOLOG | TRACE_KEEPS_TIME, 1, "fio version 3 iolog", begin_fio3, put_fio3,
	  end_fio3, TRIMS },
};

const struct trace_writer *trace_writer_find(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(writers); i++)
		if (!strcasecmp(writers[i].name, name))
			return &writers[i];
	notice("--to: '%s' is not one of " TRACE_WRITER_NAMES, name);
	return NULL;
}
