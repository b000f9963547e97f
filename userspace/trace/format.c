// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "profile.h"

#define ANY_SEPARATOR ",;\t| "

static const char *doubt_page_mode(const struct trace_profile *profile)
{
	return profile->columns[0].high > 1 ? NULL : "its pages are all 0 or 1";
}

static const char *doubt_disksim(const struct trace_profile *profile)
{
	const struct trace_tally *columns = profile->columns;

	if (columns[3].high <= 1 && columns[1].high > max(columns[2].high, 0xffULL))
		return "its devices look like offsets, and its sizes like ops";
	return NULL;
}

static const char *doubt_cloudphysics(const struct trace_profile *profile)
{
	const struct trace_tally *version = &profile->columns[0], *size = &profile->columns[3];

	if (version->changes || version->high > 0xff)
		return "its first column is no version";
	return trace_is_most(size->under_512, size->positive) ? "its sizes are under 512" : NULL;
}

static const char *doubt_tencent(const struct trace_profile *profile)
{
	const struct trace_tally *columns = profile->columns;

	if (!trace_is_most(columns[0].dates, profile->rows))
		return "its times are not dates in seconds";
	if (columns[1].high <= 0xff && columns[2].high > columns[1].high && columns[4].high <= 1)
		return "its offsets look like devices";
	return NULL;
}

static const char *doubt_systor(const struct trace_profile *profile)
{
	const struct trace_tally *response = &profile->columns[1];

	if (!profile->columns[2].op_words)
		return "its third column has no reads or writes";
	return response->fractions ? NULL : "its second column is no response time";
}

static const char *doubt_nexus5(const struct trace_profile *profile)
{
	const struct trace_tally *sectors = &profile->columns[1], *bytes = &profile->columns[2];

	if (bytes->low == sectors->low * TRACE_SECTOR_SIZE ||
	    bytes->high == sectors->high * TRACE_SECTOR_SIZE)
		return NULL;
	return "its third column is not the second in bytes";
}

const struct trace_format trace_formats[] = {
	{
		.name = "mode-page",
		.separators = ANY_SEPARATOR,
		.width = 2,
		.columns = "op=1:write1,page=2",
		.parse = trace_parse_table,
	},
	{
		.name = "page-csv",
		.separators = ANY_SEPARATOR,
		.width = 2,
		.columns = "page=1,op=2:write1",
		.header = TRACE_HEADER_NEEDED,
		.parse = trace_parse_table,
	},
	{
		.name = "page-mode",
		.separators = ANY_SEPARATOR,
		.width = 2,
		.columns = "page=1,op=2:write1",
		.doubt = doubt_page_mode,
		.parse = trace_parse_table,
	},
	{
		.name = "page-list",
		/* With another separator, the mode-page line "1,234" would pass for a number. */
		.separators = ",",
		.width = 1,
		.columns = "page=1",
		.parse = trace_parse_table,
	},
	{
		.name = "spc",
		.separators = ANY_SEPARATOR,
		.width = 5,
		.columns = "device=1,offset=2:sectors,size=3:bytes,op=4,time=5:s",
		.more_fields = true,
		.parse = trace_parse_table,
	},
	{
		.name = "msr",
		.separators = ANY_SEPARATOR,
		.width = 7,
		.columns = "time=1:100ns,host=2,device=3,op=4,offset=5:bytes,size=6:bytes",
		.parse = trace_parse_table,
	},
	{
		.name = "alibaba",
		.separators = ANY_SEPARATOR,
		.width = 5,
		.columns = "device=1,op=2,offset=3:bytes,size=4:bytes,time=5:us",
		.parse = trace_parse_table,
		.learn = trace_learn_alibaba,
	},
	{
		.name = "disksim",
		.separators = ANY_SEPARATOR,
		.width = 5,
		.columns = "time=1,device=2,offset=3:sectors,size=4:sectors,op=5:write0",
		.doubt = doubt_disksim,
		.parse = trace_parse_table,
		.learn = trace_learn_disksim,
	},
	{
		.name = "cloudphysics",
		.separators = ANY_SEPARATOR,
		.width = 5,
		.columns = "time=2:s,op=3:scsi,size=4:bytes,offset=5:sectors",
		.header = TRACE_HEADER_FOLLOWED,
		.doubt = doubt_cloudphysics,
		.parse = trace_parse_table,
	},
	{
		.name = "tencent",
		.separators = ANY_SEPARATOR,
		.width = 5,
		.columns = "time=1:s,offset=2:sectors,size=3:sectors,op=4:write1,device=5",
		.names = "timestamp,offset,size,iotype,volumeid",
		.doubt = doubt_tencent,
		.parse = trace_parse_table,
	},
	{
		.name = "systor",
		.separators = ANY_SEPARATOR,
		.width = 6,
		.columns = "time=1:s,op=3,device=4,offset=5:bytes,size=6:bytes",
		.names = "timestamp,response,iotype,lun,offset,size",
		.blank_ops = true,
		.doubt = doubt_systor,
		.parse = trace_parse_table,
	},
	{
		.name = "nexus5",
		.separators = ANY_SEPARATOR,
		.width = 8,
		.columns = "offset=1:sectors,size=2:sectors,op=4:bit0,time=5:s",
		.extra_sector = true,
		.doubt = doubt_nexus5,
		.parse = trace_parse_table,
	},
	{
		.name = "fiu",
		.separators = ANY_SEPARATOR,
		.width = 9,
		.columns =
			"time=1:ns,command=3,offset=4:sectors,size=5:sectors,op=6,host=7,device=8",
		.parse = trace_parse_table,
	},
	{
		.name = "blkparse",
		.separators = " ",
		.width = 7,
		.parse = trace_parse_blkparse,
		.learn = trace_learn_events,
	},
	{
		.name = "ftrace",
		.separators = " ",
		.width = 7,
		.parse = trace_parse_ftrace,
		.learn = trace_learn_events,
	},
	{
		.name = "fio",
		.separators = " ",
		.width = 4,
		.parse = trace_parse_fio,
		.learn = trace_learn_fio,
	},
	{
		.name = "lackey",
		.separators = " ",
		.width = 2,
		.parse = trace_parse_lackey,
	},
	{ .name = "log-writes", .binary = &trace_log_writes },
	{ .name = "blktrace", .binary = &trace_blktrace },
	{ .name = "vscsi", .binary = &trace_vscsi },
	{ .name = "oracleGeneral", .binary = &trace_oracle_general },
	{},
};

const struct trace_format trace_format_columns = {
	.name = "columns",
	.separators = ANY_SEPARATOR,
	.header = TRACE_HEADER_IGNORED,
	.more_fields = true,
	.parse = trace_parse_table,
	.learn = trace_learn_columns,
};

const struct trace_format trace_format_header = {
	.name = "table",
	.separators = ANY_SEPARATOR,
	.header = TRACE_HEADER_ALONE,
	.parse = trace_parse_table,
	.learn = trace_learn_columns,
};

const struct trace_format *trace_format_find(const char *name)
{
	char known[256];
	int length = 0;

	if (!strcasecmp(name, trace_format_header.name))
		return &trace_format_header;
	for (const struct trace_format *format = trace_formats; format->name; format++) {
		if (!strcasecmp(format->name, name))
			return format;
		length += snprintf(known + length, sizeof(known) - length, " %s", format->name);
	}
	notice("--format: unknown format '%s'; there are:%s %s", name, known,
	       trace_format_header.name);
	return NULL;
}
