/* SPDX-License-Identifier: GPL-2.0-only */
/* The ways in which traces spell what a request does. */
#ifndef CFLRU_TRACE_OP_H
#define CFLRU_TRACE_OP_H

#include "field.h"

/* What one line says. With no length and no flush, it says nothing. */
struct trace_record {
	u64 time; /* nanoseconds, from whenever the trace counts */
	u64 offset;
	u64 length;
	u16 page_top; /* the bits of a page number that @offset has no room for */
	u8 op; /* TRACE_FLUSH if there is no data, whether or not @flush is set */
	bool fua;
	bool flush; /* before the data, if there is any */

	/* Set if it is no request, but a piece of the last one's data. */
	const u8 *data;
};

/* How a column of ops is to be read. */
enum trace_op_code {
	TRACE_CODE_WORDS,
	TRACE_CODE_WRITE0,
	TRACE_CODE_WRITE1,
	TRACE_CODE_SCSI,
	TRACE_CODE_BIT0,
};

/* These set the op, @fua and @flush of a zeroed @record, and return whether they could. */
bool trace_op_of_field(const struct trace_field *field, enum trace_op_code code, char separator,
		       struct trace_record *record);
bool trace_op_of_letters(const struct trace_field *field, struct trace_record *record);
bool trace_op_of_scsi(u64 code, struct trace_record *record);

/* Makes @record one of the 4 KiB page @page. */
static inline void trace_set_page(struct trace_record *record, u64 page)
{
	record->offset = page << CFLRU_BLOCK_SHIFT;
	record->length = CFLRU_BLOCK_SIZE;
	record->page_top = page >> TRACE_DEVICE_SHIFT;
}

#endif
