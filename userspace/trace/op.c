// SPDX-License-Identifier: GPL-2.0-only
#include "op.h"

static bool set_op(struct trace_record *record, enum trace_op op)
{
	record->op = op;
	record->flush = op == TRACE_FLUSH;
	return true;
}

/* blkparse's letters are: F for a flush first, the operation, F for FUA, and hints. */
bool trace_op_of_letters(const struct trace_field *field, struct trace_record *record)
{
	static const char ops[] = { [TRACE_READ] = 'R',
				    [TRACE_WRITE] = 'W',
				    [TRACE_FLUSH] = 'N',
				    [TRACE_DISCARD] = 'D' };
	bool flush = false, fua = false;
	const char *op = NULL;

	for (u32 i = 0; i < field->length; i++) {
		int letter = toupper((u8)field->text[i]);

		if (letter == 'F') {
			fua |= !!op;
			flush |= !op;
		} else if (letter == 'B' && op) {
			/* The barrier of kernels before 2.6.37. */
			flush = true;
			fua = true;
		} else if (!op && memchr(ops, letter, sizeof(ops))) {
			op = memchr(ops, letter, sizeof(ops));
		} else if (!(op || flush) || !letter || !strchr("ASMEU", letter)) {
			return false;
		}
	}
	record->op = op ? op - ops : TRACE_FLUSH;
	record->flush = flush;
	record->fua = fua && record->op == TRACE_WRITE;
	return op || flush;
}

static bool op_of_word(const struct trace_field *field, struct trace_record *record)
{
	static const struct {
		const char *word;
		enum trace_op op;
	} words[] = {
		{ "read", TRACE_READ },
		{ "write", TRACE_WRITE },
		{ "flush", TRACE_FLUSH },
		{ "sync", TRACE_FLUSH },
		/* Linux and ATA have different words for this. */
		{ "discard", TRACE_DISCARD },
		{ "trim", TRACE_DISCARD },
	};

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (trace_field_is(field, words[i].word))
			return set_op(record, words[i].op);
	/* "NA" is a missing value, though blkparse has both of its letters. */
	return !trace_field_is(field, "na") && trace_op_of_letters(field, record);
}

static bool op_of_flag(const struct trace_field *field, enum trace_op_code code, char separator,
		       struct trace_record *record)
{
	u64 flag = field->value;

	if (trace_field_is(field, "true") || trace_field_is(field, "false")) {
		flag = trace_field_is(field, "true");
	} else if (!field->plain && trace_parse_whole(field, separator, &flag)) {
		/* Here an F or an N may well mean false or no. */
		return op_of_word(field, record) && record->op != TRACE_FLUSH;
	}
	if (code == TRACE_CODE_BIT0)
		flag &= 1;
	return flag <= 1 &&
	       set_op(record, flag == (code != TRACE_CODE_WRITE0) ? TRACE_WRITE : TRACE_READ);
}

bool trace_op_of_scsi(u64 code, struct trace_record *record)
{
	switch (code) {
	case 0x08: /* READ (6), (10), (16) and (12) */
	case 0x28:
	case 0x88:
	case 0xa8:
		return set_op(record, TRACE_READ);
	case 0x0a: /* WRITE, likewise */
	case 0x2a:
	case 0x8a:
	case 0xaa:
	case 0x2e: /* WRITE AND VERIFY (10), (16) and (12) */
	case 0x8e:
	case 0xae:
		return set_op(record, TRACE_WRITE);
	case 0x35: /* SYNCHRONIZE CACHE (10) and (16) */
	case 0x91:
		return set_op(record, TRACE_FLUSH);
	default:
		return false;
	}
}

bool trace_op_of_field(const struct trace_field *field, enum trace_op_code code, char separator,
		       struct trace_record *record)
{
	u64 number;

	if (code == TRACE_CODE_WORDS)
		return op_of_word(field, record);
	if (code == TRACE_CODE_SCSI)
		return !trace_parse_hex(field, &number) && trace_op_of_scsi(number, record);
	return op_of_flag(field, code, separator, record);
}
