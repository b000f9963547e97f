// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "layout.h"

const char *const trace_role_names[TRACE_NR_ROLES] = {
	[TRACE_ROLE_OP] = "op",		[TRACE_ROLE_PAGE] = "page", [TRACE_ROLE_OFFSET] = "offset",
	[TRACE_ROLE_SIZE] = "size",	[TRACE_ROLE_TIME] = "time", [TRACE_ROLE_HOST] = "host",
	[TRACE_ROLE_DEVICE] = "device",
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
};

/* What headers call their columns, in lower case and without spaces or punctuation. */
static const struct meaning names[] = {
	{ "op", TRACE_ROLE_OP, 0 },
	{ "opcode", TRACE_ROLE_OP, 0 },
	{ "operation", TRACE_ROLE_OP, 0 },
	{ "type", TRACE_ROLE_OP, 0 },
	{ "iotype", TRACE_ROLE_OP, 0 },
	{ "rw", TRACE_ROLE_OP, 0 },
	{ "mode", TRACE_ROLE_OP, 0 },
	{ "iswrite", TRACE_ROLE_OP, TRACE_CODE_WRITE1 },
	{ "write", TRACE_ROLE_OP, TRACE_CODE_WRITE1 },
	{ "isread", TRACE_ROLE_OP, TRACE_CODE_WRITE0 },
	{ "read", TRACE_ROLE_OP, TRACE_CODE_WRITE0 },
	{ "page", TRACE_ROLE_PAGE, 0 },
	{ "pageid", TRACE_ROLE_PAGE, 0 },
	{ "pagenumber", TRACE_ROLE_PAGE, 0 },
	{ "offset", TRACE_ROLE_OFFSET, 1 },
	{ "byteoffset", TRACE_ROLE_OFFSET, 1 },
	{ "offsetbytes", TRACE_ROLE_OFFSET, 1 },
	{ "lba", TRACE_ROLE_OFFSET, 512 },
	{ "lbn", TRACE_ROLE_OFFSET, 512 },
	{ "sector", TRACE_ROLE_OFFSET, 512 },
	{ "size", TRACE_ROLE_SIZE, 0 },
	{ "length", TRACE_ROLE_SIZE, 0 },
	{ "bytes", TRACE_ROLE_SIZE, 1 },
	{ "sizebytes", TRACE_ROLE_SIZE, 1 },
	{ "sectors", TRACE_ROLE_SIZE, 512 },
	{ "time", TRACE_ROLE_TIME, 0 },
	{ "timestamp", TRACE_ROLE_TIME, 0 },
	{ "seconds", TRACE_ROLE_TIME, NSEC_PER_SEC },
	{ "microseconds", TRACE_ROLE_TIME, 1000 },
	{ "host", TRACE_ROLE_HOST, 0 },
	{ "hostname", TRACE_ROLE_HOST, 0 },
	{ "device", TRACE_ROLE_DEVICE, 0 },
	{ "deviceid", TRACE_ROLE_DEVICE, 0 },
	{ "disk", TRACE_ROLE_DEVICE, 0 },
	{ "disknumber", TRACE_ROLE_DEVICE, 0 },
	{ "asu", TRACE_ROLE_DEVICE, 0 },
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

const char *trace_time_unit_name(u64 unit)
{
	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (units[i].role == TRACE_ROLE_TIME && units[i].unit == unit)
			return units[i].name;
	return "?";
}

static const char *unit_hint(enum trace_role role)
{
	if (role == TRACE_ROLE_OFFSET || role == TRACE_ROLE_SIZE)
		return "the units are bytes, sectors, kib and blocks";
	if (role == TRACE_ROLE_TIME)
		return "the units are ns, 100ns, us, ms, s, m and h";
	return role == TRACE_ROLE_OP ? "the codes are write0, write1 and scsi" : "it has no unit";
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
		return "the names are time, host, device, op, offset, size and page";
	if (!number || kstrtou64(number, 10, &value) || !value || value > TRACE_MAX_FIELDS)
		return "it needs a column from 1 to 64, as in offset=3";
	for (int other = 0; other < TRACE_NR_ROLES; other++)
		if (layout->columns[other].number == value)
			return "that column is taken";
	column = &layout->columns[role];
	if (column->number)
		return "that name is given twice";
	*column = (struct trace_column){ value, item ? trace_unit(role, item) : 0 };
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

static const struct meaning *look_up(const struct trace_field *field)
{
	char name[16];
	size_t length = 0;

	for (u32 i = 0; i < field->length && length < sizeof(name) - 1; i++)
		if (isalnum((u8)field->text[i]))
			name[length++] = (char)tolower((u8)field->text[i]);
	name[length] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (!strcmp(names[i].name, name))
			return &names[i];
	return NULL;
}

u32 trace_known_names(const struct trace_row *header)
{
	u32 known = 0;

	for (u32 i = 0; i < header->filled; i++)
		known += !!look_up(&header->fields[i]);
	return known;
}

/* Finds the column of @role. A name that tells its unit, like is_write, is the surer one. */
static struct trace_column find_named(const struct trace_row *header, enum trace_role role)
{
	struct trace_column found = {};

	for (u32 i = 0; i < header->filled; i++) {
		const struct meaning *meaning = look_up(&header->fields[i]);

		if (meaning && meaning->role == role &&
		    (!found.number || (meaning->unit && !found.unit)))
			found = (struct trace_column){ i + 1, meaning->unit };
	}
	return found;
}

int trace_layout_follow(struct trace_layout *layout, const struct trace_row *header)
{
	for (int role = 0; role < TRACE_NR_ROLES; role++) {
		struct trace_column *column = &layout->columns[role], found;

		if (!column->number)
			continue;
		found = find_named(header, role);
		if (!found.number)
			return role;
		*column = (struct trace_column){ found.number, found.unit ?: column->unit };
	}
	return -1;
}

int trace_layout_conflict(const struct trace_layout *layout, const struct trace_row *header)
{
	for (int role = 0; role < TRACE_NR_ROLES; role++) {
		const struct trace_column *column = &layout->columns[role];
		const struct meaning *meaning;

		if (!column->number || column->number > header->filled)
			continue;
		meaning = look_up(&header->fields[column->number - 1]);
		if (meaning && ((int)meaning->role != role ||
				(meaning->unit && column->unit && meaning->unit != column->unit)))
			return role;
	}
	return -1;
}
