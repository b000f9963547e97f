// SPDX-License-Identifier: GPL-2.0-only
#include "guess.h"

/* So many different offsets are not all round numbers, or all odd ones, by chance. */
#define ENOUGH_OFFSETS 16

/* In bytes. Such a number is a date in microseconds or finer. */
#define BEYOND_ANY_DISK BIT_ULL(50)

#define BYTES 1
#define SECTORS TRACE_SECTOR_SIZE

static bool all_whole_sectors(const struct trace_tally *tally)
{
	return tally->of_512 == tally->positive;
}

static void set_unit(struct trace_layout *layout, enum trace_role role, u64 unit)
{
	if (!layout->columns[role].stated)
		layout->columns[role].unit = unit;
}

static void set_units(struct trace_layout *layout, u64 offset, u64 size)
{
	set_unit(layout, TRACE_ROLE_OFFSET, offset);
	set_unit(layout, TRACE_ROLE_SIZE, size);
}

/* Returns whether @other is as likely. The offsets change their unit with the sizes. */
static bool guess_size_unit(const struct trace_profile *profile, struct trace_layout *layout,
			    struct trace_layout *other)
{
	const struct trace_tally *offsets = trace_tally_of(profile, layout, TRACE_ROLE_OFFSET);
	const struct trace_tally *sizes = trace_tally_of(profile, layout, TRACE_ROLE_SIZE);
	u64 offset_unit = layout->columns[TRACE_ROLE_OFFSET].unit;

	if (layout->columns[TRACE_ROLE_SIZE].unit == BYTES) {
		if (!trace_is_most(sizes->under_512, sizes->positive))
			return false;
		set_units(layout, SECTORS, SECTORS);
		set_units(other, CFLRU_BLOCK_SIZE, CFLRU_BLOCK_SIZE);
		return offset_unit == BYTES && !trace_is_most(sizes->of_8, sizes->positive);
	}
	set_units(other, all_whole_sectors(offsets) ? BYTES : SECTORS, BYTES);
	if (trace_is_most(sizes->of_4096, sizes->positive) ||
	    (all_whole_sectors(sizes) && sizes->from_4096)) {
		*layout = *other;
		return false;
	}
	return all_whole_sectors(sizes) && all_whole_sectors(offsets);
}

static bool guess_offset_unit(const struct trace_profile *profile, struct trace_layout *layout,
			      struct trace_layout *other)
{
	const struct trace_tally *offsets = trace_tally_of(profile, layout, TRACE_ROLE_OFFSET);
	const struct trace_tally *sizes = trace_tally_of(profile, layout, TRACE_ROLE_SIZE);
	u64 size_unit = layout->columns[TRACE_ROLE_SIZE].unit;
	bool in_sectors = layout->columns[TRACE_ROLE_OFFSET].unit == SECTORS;
	u32 follow = profile->follow[in_sectors][size_unit == SECTORS];
	u32 would_follow = profile->follow[!in_sectors][size_unit == SECTORS];
	bool odd;

	if (size_unit != BYTES && size_unit != SECTORS)
		return false;
	if (in_sectors)
		odd = offsets->of_4096 == offsets->positive && offsets->changes >= ENOUGH_OFFSETS;
	else
		odd = (size_unit == SECTORS || all_whole_sectors(sizes)) &&
		      !trace_is_most(offsets->of_512, offsets->positive) && offsets->positive;
	if (!odd || follow > would_follow)
		return false;
	*other = *layout;
	set_unit(other, TRACE_ROLE_OFFSET, in_sectors ? BYTES : SECTORS);
	if (would_follow > follow || (!in_sectors && size_unit == SECTORS)) {
		*layout = *other;
		return false;
	}
	return offsets->changes >= ENOUGH_OFFSETS;
}

bool trace_guess_units(const struct trace_profile *profile, struct trace_layout *layout,
		       struct trace_layout *other)
{
	struct trace_column *offset = &layout->columns[TRACE_ROLE_OFFSET];
	struct trace_column *size = &layout->columns[TRACE_ROLE_SIZE];

	if (!offset->number)
		return false;
	offset->unit = offset->unit ?: BYTES;
	size->unit = size->unit ?: BYTES;
	*other = *layout;
	if (!trace_tally_of(profile, layout, TRACE_ROLE_SIZE)->positive)
		return false;
	if (!size->stated && guess_size_unit(profile, layout, other))
		return true;
	return !offset->stated && guess_offset_unit(profile, layout, other);
}

/* How well a column suits a role; 0 for not at all. */
typedef u64 rate_fn(const struct trace_tally *tally, u32 rows);

/* Gives @role the free column that rates best, or the first of several. Returns whether. */
static bool assign(const struct trace_profile *profile, struct trace_layout *layout,
		   enum trace_role role, rate_fn *rate)
{
	u32 found = 0;
	u64 best = 0;

	for (u32 number = 1; number <= profile->width; number++) {
		u64 rating = rate(&profile->columns[number - 1], profile->rows);

		if (rating > best && trace_layout_role(layout, number) == TRACE_NR_ROLES) {
			best = rating;
			found = number;
		}
	}
	if (found)
		layout->columns[role] = (struct trace_column){ .number = found };
	return found;
}

static u64 rate_op_words(const struct trace_tally *tally, u32 rows)
{
	return trace_is_most(tally->op_words, rows) ? tally->op_words : 0;
}

static u64 rate_flags(const struct trace_tally *tally, u32 rows)
{
	return trace_is_most(tally->flags, rows) ? tally->changes + 1 : 0;
}

static u64 rate_disk_names(const struct trace_tally *tally, u32 rows)
{
	return trace_is_most(tally->disk_names, rows);
}

static u64 rate_time(const struct trace_tally *tally, u32 rows)
{
	if (!trace_is_most(tally->numbers, rows) || tally->falls > rows / 8)
		return 0;
	if (tally->fractions || tally->dates || tally->low >= BEYOND_ANY_DISK)
		return 3;
	return tally->changes && tally->of_8 < tally->positive;
}

static u64 rate_offset(const struct trace_tally *tally, u32 rows)
{
	return tally->numbers >= DIV_ROUND_UP(rows, 2) && !tally->fractions ? tally->high | 1 : 0;
}

static u64 rate_size(const struct trace_tally *tally, u32 rows)
{
	return rate_offset(tally, rows) ? 1ULL + tally->positive + tally->of_8 + tally->of_512 : 0;
}

bool trace_guess_op(const struct trace_profile *profile, struct trace_layout *layout,
		    struct trace_layout *other)
{
	struct trace_column *op = &layout->columns[TRACE_ROLE_OP];
	const struct trace_tally *named = &profile->columns[(op->number ?: 1) - 1];

	if (op->stated || (op->number && named->op_words) ||
	    assign(profile, layout, TRACE_ROLE_OP, rate_op_words) || !op->number)
		return false;
	if (trace_is_most(named->scsi_codes, profile->rows))
		op->unit = TRACE_CODE_SCSI;
	if (!trace_is_most(named->flags, profile->rows))
		return false;
	op->unit = TRACE_CODE_WRITE1;
	*other = *layout;
	other->columns[TRACE_ROLE_OP].unit = TRACE_CODE_WRITE0;
	return true;
}

void trace_guess_device(const struct trace_profile *profile, struct trace_layout *layout)
{
	if (!layout->columns[TRACE_ROLE_DEVICE].number)
		assign(profile, layout, TRACE_ROLE_DEVICE, rate_disk_names);
}

bool trace_guess_rest(const struct trace_profile *profile, struct trace_layout *layout)
{
	struct trace_column *columns = layout->columns;
	struct trace_layout other, untimed;

	trace_guess_op(profile, layout, &other);
	if (!columns[TRACE_ROLE_OP].number && assign(profile, layout, TRACE_ROLE_OP, rate_flags))
		columns[TRACE_ROLE_OP].unit = TRACE_CODE_WRITE1;
	trace_guess_device(profile, layout);
	if (columns[TRACE_ROLE_PAGE].number)
		return true;

	/* Rising numbers are times only if they can be spared as offsets. */
	untimed = *layout;
	if (!columns[TRACE_ROLE_TIME].number)
		assign(profile, layout, TRACE_ROLE_TIME, rate_time);
	for (int attempt = 0; attempt < 2; attempt++) {
		if (attempt)
			*layout = untimed;
		if ((columns[TRACE_ROLE_OFFSET].number ||
		     assign(profile, layout, TRACE_ROLE_OFFSET, rate_offset)) &&
		    (columns[TRACE_ROLE_SIZE].number ||
		     assign(profile, layout, TRACE_ROLE_SIZE, rate_size))) {
			trace_guess_units(profile, layout, &other);
			return true;
		}
	}
	columns[TRACE_ROLE_PAGE].number = columns[TRACE_ROLE_OFFSET].number;
	columns[TRACE_ROLE_OFFSET] = (struct trace_column){};
	columns[TRACE_ROLE_SIZE] = (struct trace_column){};
	return columns[TRACE_ROLE_PAGE].number;
}
