/* SPDX-License-Identifier: GPL-2.0-only */
/* Telling the user how a trace is being read, so that a wrong guess shows. */
#ifndef CFLRU_TRACE_ANNOUNCE_H
#define CFLRU_TRACE_ANNOUNCE_H

#include "detect.h"

/* @files is how many make up the trace @name. */
void trace_announce(const char *name, const struct trace_parser *parser,
		    const struct trace_preamble *preamble, u32 files);

#endif
