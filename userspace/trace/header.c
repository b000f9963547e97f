// SPDX-License-Identifier: GPL-2.0-only
#include "header.h"

#define MAX_NAME 32

/* Two more roles, for columns that no layout has. */
#define UNUSED TRACE_NR_ROLES
#define UNKNOWN (TRACE_NR_ROLES + 1)

struct meaning {
	int role;
	u64 unit;
	bool stated; /* the name says so; otherwise it is only the usual unit */
};

/* In lower case and without punctuation, each between spaces. */
static const struct {
	const char *names;
	struct meaning meaning;
} vocabulary[] = {
	{ " op opcode operation optype type iotype reqtype requesttype rw rwbs rwflag ",
	  { TRACE_ROLE_OP, 0, false } },
	{ " readwrite mode t dir direction ", { TRACE_ROLE_OP, 0, false } },
	{ " iswrite write ", { TRACE_ROLE_OP, TRACE_CODE_WRITE1, true } },
	{ " isread read ", { TRACE_ROLE_OP, TRACE_CODE_WRITE0, true } },
	{ " page pageid pagenumber pageno lpn ", { TRACE_ROLE_PAGE, 0, false } },
	{ " offset iooffset off ", { TRACE_ROLE_OFFSET, 1, false } },
	{ " address addr position pos ", { TRACE_ROLE_OFFSET, 0, false } },
	{ " byteoffset ", { TRACE_ROLE_OFFSET, 1, true } },
	{ " lba slba startlba lbn sector startsector sectornumber ",
	  { TRACE_ROLE_OFFSET, TRACE_SECTOR_SIZE, true } },
	{ " block blockno blkno blocknumber startblock ",
	  { TRACE_ROLE_OFFSET, TRACE_SECTOR_SIZE, false } },
	{ " size iosize reqsize requestsize length len ", { TRACE_ROLE_SIZE, 0, false } },
	{ " bytes nbytes ", { TRACE_ROLE_SIZE, 1, true } },
	{ " sectors nsectors nrsector nrsectors numsectors sectorcount ",
	  { TRACE_ROLE_SIZE, TRACE_SECTOR_SIZE, true } },
	{ " num count blocks nblocks numblocks blockcount ",
	  { TRACE_ROLE_SIZE, TRACE_SECTOR_SIZE, false } },
	{ " time timestamp ts starttime arrivaltime arrival issuetime ",
	  { TRACE_ROLE_TIME, 0, false } },
	{ " seconds starts ", { TRACE_ROLE_TIME, NSEC_PER_SEC, true } },
	{ " milliseconds ", { TRACE_ROLE_TIME, NSEC_PER_MSEC, true } },
	{ " microseconds ", { TRACE_ROLE_TIME, NSEC_PER_USEC, true } },
	{ " nanoseconds ", { TRACE_ROLE_TIME, 1, true } },
	{ " host hostname server machine node vm major maj ", { TRACE_ROLE_HOST, 0, false } },
	{ " device dev disk drive volume vol lun asu namespace ns nsid partition minor majmin ",
	  { TRACE_ROLE_DEVICE, 0, false } },
	{ " file vdisk vd ", { TRACE_ROLE_DEVICE, 0, false } },
	{ " event action ", { TRACE_ROLE_EVENT, 0, false } },
	{ " comm command process task ", { TRACE_ROLE_COMMAND, 0, false } },
	{ " pid tid uid cpu seq sequence index version lat latency que ", { UNUSED, 0, false } },
	{ " response responsetime duration endtime ends hash md5 ", { UNUSED, 0, false } },
};

/* What may follow a name, as in "time_ms", "Size (KB)" and "disk_id". */
static const struct {
	const char *names;
	int role;
	u64 unit;
} endings[] = {
	{ " s sec secs seconds ", TRACE_ROLE_TIME, NSEC_PER_SEC },
	{ " ms msec millis ", TRACE_ROLE_TIME, NSEC_PER_MSEC },
	{ " us usec micros ", TRACE_ROLE_TIME, NSEC_PER_USEC },
	{ " ns nsec nanos ", TRACE_ROLE_TIME, 1 },
	{ " b byte bytes inbytes ", TRACE_ROLE_SIZE, 1 },
	{ " sector sectors insectors ", TRACE_ROLE_SIZE, TRACE_SECTOR_SIZE },
	{ " kb kib ", TRACE_ROLE_SIZE, 1024 },
	{ " pages ", TRACE_ROLE_SIZE, CFLRU_BLOCK_SIZE },
	{ " id no num number name index ", TRACE_ROLE_DEVICE, 0 },
};

/* Returns the length. A terminal's colour codes go too, and the micro sign becomes a u. */
static size_t simplify(const struct trace_field *field, char name[MAX_NAME])
{
	size_t length = 0;

	for (u32 i = 0; i < field->length && length < MAX_NAME; i++) {
		const char *at = field->text + i;

		if (*at == '\033')
			i += strspn(at + 1, "[;0123456789") + 1;
		else if (isalnum((u8)*at))
			name[length++] = (char)tolower((u8)*at);
		else if (!strncmp(at, "\u00b5", 2) || !strncmp(at, "\u03bc", 2))
			name[length++] = 'u';
	}
	return length;
}

static bool is_among(const char *names, const char *name, size_t length)
{
	char word[MAX_NAME + 3] = " ";

	memcpy(word + 1, name, length);
	word[length + 1] = ' ';
	return strstr(names, word);
}

static struct meaning look_up_word(const char *name, size_t length)
{
	for (size_t i = 0; i < ARRAY_SIZE(vocabulary); i++)
		if (is_among(vocabulary[i].names, name, length))
			return vocabulary[i].meaning;
	return (struct meaning){ .role = UNKNOWN };
}

static bool takes_ending(int role, int ending)
{
	return role == ending || role == UNUSED ||
	       (role == TRACE_ROLE_OFFSET && ending == TRACE_ROLE_SIZE) ||
	       ((role == TRACE_ROLE_HOST || role == TRACE_ROLE_COMMAND) &&
		ending == TRACE_ROLE_DEVICE);
}

static struct meaning look_up(const struct trace_field *field)
{
	char name[MAX_NAME];
	size_t length = simplify(field, name);
	struct meaning whole = look_up_word(name, length);

	for (size_t split = length; whole.role == UNKNOWN && split-- > 1;) {
		for (size_t i = 0; i < ARRAY_SIZE(endings); i++) {
			int role;

			if (!is_among(endings[i].names, name + split, length - split))
				continue;
			role = look_up_word(name, split).role;
			if (takes_ending(role, endings[i].role))
				return (struct meaning){ role, endings[i].unit, endings[i].unit };
		}
	}
	return whole;
}

bool trace_name_is_known(const struct trace_field *name)
{
	return look_up(name).role != UNKNOWN;
}

u32 trace_known_names(const struct trace_row *header)
{
	u32 known = 0;

	for (u32 i = 0; i < header->filled; i++)
		known += trace_name_is_known(&header->fields[i]);
	return known;
}

bool trace_header_is(const struct trace_row *header, const char *list)
{
	for (u32 i = 0; i < header->filled; i++) {
		char name[MAX_NAME];
		size_t length = simplify(&header->fields[i], name);

		if (length != strcspn(list, ",") || memcmp(name, list, length) != 0)
			return false;
		list += length + !!list[length];
	}
	return !*list;
}

static bool separates_devices(int role)
{
	return role == TRACE_ROLE_HOST || role == TRACE_ROLE_DEVICE;
}

bool trace_header_layout(const struct trace_row *header, struct trace_layout *layout)
{
	struct trace_column *columns = layout->columns;

	*layout = (struct trace_layout){};
	for (u32 i = 0; i < header->filled; i++) {
		struct meaning meaning = look_up(&header->fields[i]);
		int role = meaning.role;

		if (role >= TRACE_NR_ROLES)
			continue;
		/* A layout has two places for such columns, and either will do. */
		if (separates_devices(role) && columns[role].number)
			role = role == TRACE_ROLE_HOST ? TRACE_ROLE_DEVICE : TRACE_ROLE_HOST;
		/* A name that states its unit, like is_write, is the surer one. */
		if (!columns[role].number || (meaning.stated && !columns[role].stated))
			columns[role] = (struct trace_column){ i + 1, meaning.unit,
							       meaning.stated };
	}
	return columns[TRACE_ROLE_PAGE].number ||
	       (columns[TRACE_ROLE_OFFSET].number && columns[TRACE_ROLE_SIZE].number);
}

int trace_header_follow(const struct trace_row *header, struct trace_layout *layout)
{
	struct trace_layout named;

	trace_header_layout(header, &named);
	for (int role = 0; role < TRACE_NR_ROLES; role++) {
		struct trace_column *column = &layout->columns[role], found = named.columns[role];

		if (!column->number && !separates_devices(role))
			continue;
		if (column->number && !found.number)
			return role;
		found.unit = found.unit ?: column->unit;
		*column = found;
	}
	return -1;
}

/* A list of pages may be headed "block", "address" or "sequence", but not "offset" or "lba". */
static bool may_be_page(struct meaning meaning)
{
	return meaning.role == UNUSED ||
	       (meaning.role == TRACE_ROLE_OFFSET && !meaning.stated && meaning.unit != 1);
}

int trace_header_conflict(const struct trace_row *header, const struct trace_layout *layout)
{
	struct trace_layout named;

	trace_header_layout(header, &named);
	for (int role = 0; role < TRACE_NR_ROLES; role++) {
		const struct trace_column *column = &layout->columns[role];
		struct meaning meaning;

		if (!column->number || column->number > header->filled)
			continue;
		meaning = look_up(&header->fields[column->number - 1]);
		if (separates_devices(role) && separates_devices(meaning.role))
			continue;
		if (role == TRACE_ROLE_PAGE && !named.columns[role].number && may_be_page(meaning))
			continue;
		if (meaning.role == UNKNOWN ? named.columns[role].number : meaning.role != role)
			return role;
		if (meaning.unit && column->unit && meaning.unit != column->unit)
			return role;
	}
	return -1;
}

u32 trace_header_lost_device(const struct trace_row *header, const struct trace_layout *layout)
{
	for (u32 i = 0; i < header->filled; i++)
		if (separates_devices(look_up(&header->fields[i]).role) &&
		    trace_layout_role(layout, i + 1) == TRACE_NR_ROLES)
			return i + 1;
	return 0;
}

void trace_header_state_units(const struct trace_row *header, struct trace_layout *layout)
{
	struct trace_layout named;

	trace_header_layout(header, &named);
	for (int role = 0; role < TRACE_NR_ROLES; role++)
		if (named.columns[role].stated &&
		    named.columns[role].number == layout->columns[role].number)
			layout->columns[role] = named.columns[role];
}
