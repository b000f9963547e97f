// SPDX-License-Identifier: GPL-2.0-only
/* Every format that is a table, one request to a row, is read by its layout. */
#include "format.h"

/* The user or the header chose the columns, and no format says what is in them. */
static bool is_custom(const struct trace_parser *parser)
{
	return !parser->format->columns;
}

static const struct trace_field *field_of(const struct trace_parser *parser,
					  const struct trace_row *row, enum trace_role role)
{
	u32 number = parser->table.layout.columns[role].number;

	return number ? &row->fields[number - 1] : NULL;
}

static u64 unit_of(const struct trace_parser *parser, enum trace_role role)
{
	return parser->table.layout.columns[role].unit;
}

static int get_op(struct trace_parser *parser, const struct trace_row *row,
		  struct trace_record *record)
{
	static const char *const faults[] = {
		[TRACE_CODE_WORDS] = "is neither a read nor a write",
		[TRACE_CODE_WRITE0] = "is neither 0 (write) nor 1 (read)",
		[TRACE_CODE_WRITE1] = "is neither 0 (read) nor 1 (write)",
		[TRACE_CODE_SCSI] =
			"is not the SCSI code of a read (28), a write (2a) or a flush (35)",
		[TRACE_CODE_BIT0] = "is not a whole number",
	};
	const struct trace_field *field = field_of(parser, row, TRACE_ROLE_OP);
	u64 code = unit_of(parser, TRACE_ROLE_OP);

	if (!field || trace_op_of_field(field, code, parser->separator, record))
		return 0;
	if (!field->length && parser->format->blank_ops) {
		record->op = TRACE_FLUSH;
		return 0;
	}
	if (is_custom(parser) && !code && field->plain)
		return trace_refuse_field(parser, "op", field,
					  "needs op=N:write0, write1, bit0 or scsi");
	return trace_refuse_field(parser, "op", field, faults[code]);
}

static int get_bytes(struct trace_parser *parser, const struct trace_row *row, enum trace_role role,
		     u64 *bytes)
{
	return trace_get_scaled(parser, trace_role_names[role], field_of(parser, row, role),
				unit_of(parser, role) ?: 1, bytes);
}

/* blkparse's "FWS" is a flush and a write, which may be of nothing. */
static bool is_bare_flush(const struct trace_record *record, const struct trace_field *size)
{
	return record->flush &&
	       (!size->length || !trace_is_digit(size->text[0]) || (size->plain && !size->value));
}

static int get_range(struct trace_parser *parser, const struct trace_row *row,
		     struct trace_record *record)
{
	int error;

	if (is_bare_flush(record, field_of(parser, row, TRACE_ROLE_SIZE)))
		return 0;
	error = get_bytes(parser, row, TRACE_ROLE_OFFSET, &record->offset) ?:
			get_bytes(parser, row, TRACE_ROLE_SIZE, &record->length);
	if (parser->format->extra_sector && record->length > CFLRU_BLOCK_SIZE &&
	    record->length % CFLRU_BLOCK_SIZE == TRACE_SECTOR_SIZE)
		record->length -= TRACE_SECTOR_SIZE;
	return error;
}

static int get_extent(struct trace_parser *parser, const struct trace_row *row,
		      struct trace_record *record)
{
	const struct trace_field *field = field_of(parser, row, TRACE_ROLE_PAGE);
	u64 page;
	int error;

	if (record->op == TRACE_FLUSH)
		return 0;
	if (!field)
		return get_range(parser, row, record);
	error = trace_get_scaled(parser, "page", field, 1, &page);
	if (error)
		return error;
	trace_set_page(record, page);
	if (record->page_top && trace_layout_has_devices(&parser->table.layout))
		return trace_refuse(parser, -ERANGE, "a device has no page %llu: 2^52 is the limit",
				    page);
	return 0;
}

static int get_time(struct trace_parser *parser, const struct trace_row *row,
		    struct trace_record *record)
{
	const struct trace_field *field = field_of(parser, row, TRACE_ROLE_TIME);
	struct trace_decimal number;
	int error;

	if (!field)
		return 0;
	error = trace_get_time(parser, field, unit_of(parser, TRACE_ROLE_TIME) ?: 1, &number,
			       &record->time);
	if (error)
		return error;
	parser->table.last_time = number.whole;
	parser->table.saw_nonzero_fraction |= !!number.billionths;
	parser->table.saw_fraction |= number.billionths || number.places > 1;
	return 0;
}

/* Appends to the device's name so that "SDA" is "sda", and "01" and "1.0" are "1". */
static int append_name(struct trace_parser *parser, size_t at, const struct trace_field *field,
		       bool number_only)
{
	enum trace_number_fault fault;
	struct trace_field spelled;
	char digits[24];
	u64 number;
	int error;

	if (field->plain && (field->text[0] != '0' || field->length == 1))
		return trace_set_device(parser, at, field);
	fault = trace_parse_whole(field, parser->separator, &number);
	/* With a comma, it is a major and a minor number. */
	if (!fault && (number_only || !memchr(field->text, ',', field->length))) {
		spelled.text = digits;
		spelled.length = snprintf(digits, sizeof(digits), "%llu", number);
		return trace_set_device(parser, at, &spelled);
	}
	if (number_only)
		return trace_refuse_number(parser, "device", field, fault);
	error = trace_set_device(parser, at, field);
	for (char *c = parser->device + at; !error && *c; c++)
		*c = (char)tolower((u8)*c);
	return error;
}

static int get_device(struct trace_parser *parser, const struct trace_row *row)
{
	const struct trace_field *host = field_of(parser, row, TRACE_ROLE_HOST);
	const struct trace_field *device = field_of(parser, row, TRACE_ROLE_DEVICE);
	size_t at = 0;

	if (host) {
		int error = append_name(parser, 0, host, false);

		if (error || !device)
			return error;
		at = strlen(parser->device);
		parser->device[at++] = '_';
	}
	/* Where a format has numbers, anything else is damage and no new device. */
	return device ? append_name(parser, at, device, !is_custom(parser)) : 0;
}

static int step(struct trace_parser *parser, int error)
{
	parser->table.steps += error ? 1 : 2;
	return error;
}

static int get_request(struct trace_parser *parser, const struct trace_row *row,
		       struct trace_record *record)
{
	int error;

	if (row->count < parser->table.min_fields)
		return trace_refuse(parser, -EINVAL, "the line has only %u of %u fields",
				    row->count, parser->table.min_fields);
	if (row->filled > parser->table.max_fields)
		return trace_refuse(parser, -EINVAL, "the line has %u fields instead of %u",
				    row->filled, parser->table.max_fields);
	error = step(parser, get_op(parser, row, record));
	if (!error)
		error = step(parser, get_device(parser, row));
	if (!error)
		error = step(parser, get_extent(parser, row, record));
	return error ?: get_time(parser, row, record);
}

int trace_parse_table(struct trace_parser *parser, const struct trace_row *row,
		      struct trace_record *record)
{
	u32 column = parser->table.layout.columns[TRACE_ROLE_EVENT].number;
	const struct trace_field *action;
	enum trace_event event;

	parser->table.steps = 0;
	if (!column || column > row->count)
		return get_request(parser, row, record) ?: 1;
	action = &row->fields[column - 1];
	if (!trace_is_action(action))
		return trace_refuse_field(parser, "event", action, "is not one of blkparse's");
	event = trace_event_of(action);
	if (event == TRACE_EVENT_REMAP || !trace_event_matters(&parser->events, event))
		return 0;
	return get_request(parser, row, record) ?:
		       trace_event_counts(&parser->events, event, parser->device, record);
}

static void guess_time_unit(struct trace_parser *parser, u64 unit)
{
	struct trace_column *time = &parser->table.layout.columns[TRACE_ROLE_TIME];

	if (time->number && !time->unit) {
		time->unit = unit;
		parser->table.time_guessed = true;
	}
}

/* Alibaba counts whole microseconds. Times with fractions are someone else's seconds. */
void trace_learn_alibaba(struct trace_parser *parser, const struct trace_parser *scout)
{
	struct trace_column *time = &parser->table.layout.columns[TRACE_ROLE_TIME];

	if (time->stated || !scout->table.saw_nonzero_fraction)
		return;
	time->unit = 0;
	guess_time_unit(parser, NSEC_PER_SEC);
}

/* DiskSim counts milliseconds, with a fraction. SSDsim and MQSim count whole nanoseconds. */
void trace_learn_disksim(struct trace_parser *parser, const struct trace_parser *scout)
{
	guess_time_unit(parser, scout->table.saw_fraction ? NSEC_PER_MSEC : 1);
}

/* Seconds, unless the time only makes sense as a date in a finer unit. */
void trace_learn_columns(struct trace_parser *parser, const struct trace_parser *scout)
{
	static const struct {
		u64 from;
		u64 unit;
	} dates
		[] = {
			{ 500000000000000000ULL, 1 },
			{ 100000000000000000ULL, 100 }, /* since 1601, as Windows counts */
			{ 500000000000000ULL, 1000 },
			{ 500000000000ULL, 1000000 },
			{ 0, NSEC_PER_SEC },
		};
	size_t i = 0;

	while (scout->table.last_time < dates[i].from)
		i++;
	guess_time_unit(parser, dates[i].unit);
	trace_learn_events(parser, scout);
}
