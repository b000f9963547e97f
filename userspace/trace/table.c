// SPDX-License-Identifier: GPL-2.0-only
/* Every format that is a table, one request to a row, is read by its layout. */
#include "format.h"

static const struct {
	const char *word;
	enum trace_op op;
} op_words[] = {
	{ "r", TRACE_READ },	   { "w", TRACE_WRITE },   { "read", TRACE_READ },
	{ "write", TRACE_WRITE },  { "f", TRACE_FLUSH },   { "flush", TRACE_FLUSH },
	{ "sync", TRACE_FLUSH },   { "d", TRACE_DISCARD }, { "discard", TRACE_DISCARD },
	{ "trim", TRACE_DISCARD },
};

static bool is_custom(const struct trace_parser *parser)
{
	return parser->format == &trace_format_columns;
}

/* These four return an enum trace_op, or -1. The words are in the order of their ops. */
static int op_of_word(const struct trace_field *field, enum trace_op last)
{
	for (size_t i = 0; i < ARRAY_SIZE(op_words) && op_words[i].op <= last; i++)
		if (trace_field_is(field, op_words[i].word))
			return op_words[i].op;
	return -1;
}

static int op_of_flag(const struct trace_parser *parser, const struct trace_field *field, u64 write)
{
	u64 flag = field->value;

	if (trace_field_is(field, "true") || trace_field_is(field, "false")) {
		flag = trace_field_is(field, "true");
	} else if (!field->plain && trace_parse_whole(field, parser->separator, &flag)) {
		/* Here an F may well mean false, and no flush. */
		return op_of_word(field, TRACE_WRITE);
	}
	if (flag > 1)
		return -1;
	return flag == write ? TRACE_WRITE : TRACE_READ;
}

static int op_of_scsi(const struct trace_field *field)
{
	u64 code;

	if (trace_parse_hex(field, &code))
		return -1;
	switch (code) {
	case 0x08: /* READ (6), (10), (16) and (12) */
	case 0x28:
	case 0x88:
	case 0xa8:
		return TRACE_READ;
	case 0x0a: /* WRITE, likewise */
	case 0x2a:
	case 0x8a:
	case 0xaa:
		return TRACE_WRITE;
	case 0x35: /* SYNCHRONIZE CACHE (10) and (16) */
	case 0x91:
		return TRACE_FLUSH;
	default:
		return -1;
	}
}

static int op_of(const struct trace_parser *parser, const struct trace_field *field, u64 code)
{
	if (code == TRACE_CODE_WORDS)
		return op_of_word(field, is_custom(parser) ? TRACE_DISCARD : TRACE_WRITE);
	if (code == TRACE_CODE_SCSI)
		return op_of_scsi(field);
	return op_of_flag(parser, field, code == TRACE_CODE_WRITE1);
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
	};
	const struct trace_field *field = field_of(parser, row, TRACE_ROLE_OP);
	u64 code = unit_of(parser, TRACE_ROLE_OP);
	int op = field ? op_of(parser, field, code) : TRACE_READ;

	if (op >= 0) {
		record->op = op;
		record->flush = op == TRACE_FLUSH;
		return 0;
	}
	if (is_custom(parser) && !code && field->plain)
		return trace_refuse_field(parser, "op", field, "needs op=N:write0, write1 or scsi");
	return trace_refuse_field(parser, "op", field, faults[code]);
}

static int get_bytes(struct trace_parser *parser, const struct trace_row *row, enum trace_role role,
		     u64 *bytes)
{
	return trace_get_scaled(parser, trace_role_names[role], field_of(parser, row, role),
				unit_of(parser, role) ?: 1, bytes);
}

static int get_extent(struct trace_parser *parser, const struct trace_row *row,
		      struct trace_record *record)
{
	const struct trace_field *field = field_of(parser, row, TRACE_ROLE_PAGE);
	u64 page;
	int error;

	if (record->flush)
		return 0;
	if (!field) {
		error = get_bytes(parser, row, TRACE_ROLE_OFFSET, &record->offset);
		return error ?: get_bytes(parser, row, TRACE_ROLE_SIZE, &record->length);
	}
	error = trace_get_scaled(parser, "page", field, 1, &page);
	if (error)
		return error;
	record->offset = page << CFLRU_BLOCK_SHIFT;
	record->length = CFLRU_BLOCK_SIZE;
	record->page_top = page >> TRACE_DEVICE_SHIFT;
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

int trace_parse_table(struct trace_parser *parser, const struct trace_row *row,
		      struct trace_record *record)
{
	int error;

	parser->table.steps = 0;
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
	if (!error)
		error = get_time(parser, row, record);
	return error ?: 1;
}

static void guess_time_unit(struct trace_parser *parser, u64 unit)
{
	struct trace_column *time = &parser->table.layout.columns[TRACE_ROLE_TIME];

	if (time->number && !time->unit) {
		time->unit = unit;
		parser->table.time_guessed = true;
	}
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
}
