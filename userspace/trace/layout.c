// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "layout.h"

const char *const trace_role_names[TRACE_NR_ROLES] = {
	[TRACE_ROLE_OP] = "op",		  [TRACE_ROLE_PAGE] = "page",
	[TRACE_ROLE_OFFSET] = "offset",	  [TRACE_ROLE_SIZE] = "size",
	[TRACE_ROLE_TIME] = "time",	  [TRACE_ROLE_HOST] = "host",
	[TRACE_ROLE_DEVICE] = "device",	  [TRACE_ROLE_EVENT] = "event",
	[TRACE_ROLE_COMMAND] = "command",
};

struct meaning {
	const char *name;
	enum trace_role role;
	u64 unit;
};

/* An offset has the units of a size. */
static const struct meaning units[] = {
	{ "bytes", TRACE_ROLE_SIZE, 1 },
	{ "sectors", TRACE_ROLE_SIZE, 512 },
	{ "kib", TRACE_ROLE_SIZE, 1024 },
	{ "blocks", TRACE_ROLE_SIZE, CFLRU_BLOCK_SIZE },
	{ "ns", TRACE_ROLE_TIME, 1 },
	{ "100ns", TRACE_ROLE_TIME, 100 },
	{ "us", TRACE_ROLE_TIME, 1000 },
	{ "ms", TRACE_ROLE_TIME, 1000000 },
	{ "s", TRACE_ROLE_TIME, NSEC_PER_SEC },
	{ "m", TRACE_ROLE_TIME, 60 * NSEC_PER_SEC },
	{ "h", TRACE_ROLE_TIME, 3600 * NSEC_PER_SEC },
	{ "write0", TRACE_ROLE_OP, TRACE_CODE_WRITE0 },
	{ "write1", TRACE_ROLE_OP, TRACE_CODE_WRITE1 },
	{ "scsi", TRACE_ROLE_OP, TRACE_CODE_SCSI },
	{ "bit0", TRACE_ROLE_OP, TRACE_CODE_BIT0 },
};

u64 trace_unit(enum trace_role role, const char *name)
{
	if (role == TRACE_ROLE_OFFSET)
		role = TRACE_ROLE_SIZE;
	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (units[i].role == role && !strcasecmp(units[i].name, name))
			return units[i].unit;
	return 0;
}

const char *trace_unit_name(enum trace_role role, u64 unit)
{
	if (role == TRACE_ROLE_OFFSET)
		role = TRACE_ROLE_SIZE;
	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (units[i].role == role && units[i].unit == unit)
			return units[i].name;
	return "?";
}

static const char *unit_hint(enum trace_role role)
{
	if (role == TRACE_ROLE_OFFSET || role == TRACE_ROLE_SIZE)
		return "the units are bytes, sectors, kib and blocks";
	if (role == TRACE_ROLE_TIME)
		return "the units are ns, 100ns, us, ms, s, m and h";
	return role == TRACE_ROLE_OP ? "the codes are write0, write1, bit0 and scsi" :
				       "it has no unit";
}

/* Takes ROLE=NUMBER[:UNIT] apart. Returns what is wrong with it, or NULL. */
static const char *parse_column(struct trace_layout *layout, char *item)
{
	const char *name = strsep(&item, "="), *number = strsep(&item, ":");
	enum trace_role role = 0;
	struct trace_column *column;
	u64 value;

	while (role < TRACE_NR_ROLES && strcasecmp(name, trace_role_names[role]) != 0)
		role++;
	if (role == TRACE_NR_ROLES)
		return "the names are time, host, device, op, offset, size, page, event, command";
	if (!number || kstrtou64(number, 10, &value) || !value || value > TRACE_MAX_FIELDS)
		return "it needs a column from 1 to 64, as in offset=3";
	if (trace_layout_role(layout, value) != TRACE_NR_ROLES)
		return "that column is taken";
	column = &layout->columns[role];
	if (column->number)
		return "that name is given twice";
	*column = (struct trace_column){ value, item ? trace_unit(role, item) : 0, item };
	if (item && !column->unit)
		return unit_hint(role);
	return NULL;
}

int trace_layout_parse(struct trace_layout *layout, const char *list)
{
	const struct trace_column *columns = layout->columns;
	bool page, offset, size;

	*layout = (struct trace_layout){};
	do {
		int length = (int)strcspn(list += strspn(list, " "), ",");
		const char *fault;
		char item[64];

		snprintf(item, sizeof(item), "%.*s", length, list);
		fault = parse_column(layout, item);
		if (fault) {
			notice("--columns: '%.*s': %s", length, list, fault);
			return -EINVAL;
		}
		list += length;
	} while (*list++);

	page = columns[TRACE_ROLE_PAGE].number;
	offset = columns[TRACE_ROLE_OFFSET].number;
	size = columns[TRACE_ROLE_SIZE].number;
	if (page == offset || offset != size) {
		notice("--columns: give either offset and size, or page");
		return -EINVAL;
	}
	return 0;
}

u32 trace_layout_width(const struct trace_layout *layout)
{
	u32 width = 0;

	for (int role = 0; role < TRACE_NR_ROLES; role++)
		width = max(width, layout->columns[role].number);
	return width;
}

enum trace_role trace_layout_role(const struct trace_layout *layout, u32 number)
{
	enum trace_role role = 0;

	while (role < TRACE_NR_ROLES && layout->columns[role].number != number)
		role++;
	return role;
}

struct trace_layout_text trace_layout_format(const struct trace_layout *layout)
{
	struct trace_layout_text list = {};
	int length = 0;

	for (u32 number = 1; number <= TRACE_MAX_FIELDS; number++) {
		enum trace_role role = trace_layout_role(layout, number);
		u64 unit;

		if (role == TRACE_NR_ROLES)
			continue;
		unit = layout->columns[role].unit;
		length += snprintf(list.text + length, sizeof(list.text) - length, "%s%s=%u%s%s",
				   length ? "," : "", trace_role_names[role], number,
				   unit ? ":" : "", unit ? trace_unit_name(role, unit) : "");
	}
	return list;
}
