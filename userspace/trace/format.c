// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "format.h"

#define ANY_SEPARATOR ",;\t| "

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
	},
	{
		.name = "disksim",
		.separators = ANY_SEPARATOR,
		.width = 5,
		.columns = "time=1,device=2,offset=3:sectors,size=4:sectors,op=5:write0",
		.parse = trace_parse_table,
		.learn = trace_learn_disksim,
	},
	{
		.name = "cloudphysics",
		.separators = ANY_SEPARATOR,
		.width = 5,
		.columns = "time=2:s,op=3:scsi,size=4:bytes,offset=5:sectors",
		.header = TRACE_HEADER_FOLLOWED,
		.parse = trace_parse_table,
	},
	{
		.name = "blkparse",
		.separators = " ",
		.width = 7,
		.parse = trace_parse_blkparse,
		.learn = trace_learn_blkparse,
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

const struct trace_format *trace_format_find(const char *name)
{
	char known[256];
	int length = 0;

	for (const struct trace_format *format = trace_formats; format->name; format++) {
		if (!strcasecmp(format->name, name))
			return format;
		length += snprintf(known + length, sizeof(known) - length, " %s", format->name);
	}
	notice("--format: unknown format '%s'; there are:%s", name, known);
	return NULL;
}
