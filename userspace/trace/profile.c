// SPDX-License-Identifier: GPL-2.0-only
#include "profile.h"

#define FIRST_DATE 1000000000ULL /* in 2001 */

static bool is_disk_name(const struct trace_field *field)
{
	static const char *const stems[] = { "/dev/", "nvme", "mmcblk", "xvd", "dm-", "loop" };
	const char *text = field->text;

	for (size_t i = 0; i < ARRAY_SIZE(stems); i++)
		if (!strncmp(text, stems[i], strlen(stems[i])))
			return true;
	return field->length >= 3 && field->length <= 5 && text[1] == 'd' && text[0] &&
	       strchr("shv", text[0]);
}

static void add_word(struct trace_tally *tally, const struct trace_field *field, char separator)
{
	struct trace_record record = {};

	tally->flags += trace_field_is(field, "true") || trace_field_is(field, "false");
	tally->op_words += trace_op_of_field(field, TRACE_CODE_WORDS, separator, &record) &&
			   record.op <= TRACE_WRITE;
	tally->actions += trace_is_action(field);
	tally->disk_names += is_disk_name(field);
}

/* Returns the number in @field, without its fraction, or 0. @above is that of the last row. */
static u64 add_field(struct trace_tally *tally, const struct trace_field *field, char separator,
		     struct trace_decimal *above)
{
	struct trace_decimal number = { .whole = field->value };
	struct trace_record record = {};
	u64 value;

	if (field->length <= strlen("0x2a"))
		tally->scsi_codes += trace_op_of_field(field, TRACE_CODE_SCSI, separator, &record);
	if (!field->plain && trace_parse_whole(field, separator, &number.whole) &&
	    trace_parse_decimal(field, separator, &number)) {
		add_word(tally, field, separator);
		return 0;
	}
	value = number.whole;
	if (tally->numbers++) {
		tally->changes += value != above->whole || number.billionths != above->billionths;
		tally->falls += value < above->whole ||
				(value == above->whole && number.billionths < above->billionths);
	}
	*above = number;
	tally->low = tally->numbers > 1 ? min(tally->low, value) : value;
	tally->high = max(tally->high, value);
	if (number.billionths) {
		tally->fractions++;
		return value;
	}
	tally->dates += value >= FIRST_DATE && value <= U32_MAX;
	tally->flags += value <= 1;
	if (!value)
		return 0;
	tally->positive++;
	tally->under_512 += value < 512;
	tally->from_4096 += value >= 4096;
	tally->of_8 += !(value % 8);
	tally->of_512 += !(value % 512);
	tally->of_4096 += !(value % 4096);
	return value;
}

static void add_step(struct trace_profile *profile, u64 step, u64 size)
{
	static const u64 units[] = { 1, TRACE_SECTOR_SIZE };

	for (int i = 0; i < 2 && size; i++)
		for (int j = 0; j < 2; j++)
			profile->follow[i][j] += step * units[i] == size * units[j];
}

void trace_profile(struct trace_profile *profile, const struct trace_parser *parser,
		   struct trace_lines lines)
{
	const struct trace_column *columns = parser->table.layout.columns;
	struct trace_decimal above[TRACE_MAX_FIELDS] = {};
	u64 last_offset = 0, last_size = 0;
	struct trace_row row;
	const char *line;
	size_t length;

	*profile = (struct trace_profile){};
	while ((line = trace_next_line(&lines, &length))) {
		/* By column number, so that a column which the layout lacks is 0. */
		u64 values[TRACE_MAX_FIELDS + 1] = {};

		if (length > TRACE_MAX_LINE || trace_is_filler(line))
			continue;
		trace_split_row(parser, line, &row);
		if (row.count < parser->table.min_fields)
			continue;
		profile->rows++;
		profile->width = max(profile->width, row.filled);
		for (u32 i = 0; i < row.filled; i++)
			values[i + 1] = add_field(&profile->columns[i], &row.fields[i],
						  parser->separator, &above[i]);
		add_step(profile, values[columns[TRACE_ROLE_OFFSET].number] - last_offset,
			 last_size);
		last_offset = values[columns[TRACE_ROLE_OFFSET].number];
		last_size = values[columns[TRACE_ROLE_SIZE].number];
	}
}
