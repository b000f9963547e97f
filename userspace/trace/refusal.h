/* SPDX-License-Identifier: GPL-2.0-only */
/* Saying why a trace cannot be read, and what to try. Each function returns -1. */
#ifndef CFLRU_TRACE_REFUSAL_H
#define CFLRU_TRACE_REFUSAL_H

#include "candidate.h"

/* @nearest is the format that did best on @all, the first lines of the file @name. */
int trace_refuse_unknown(const char *name, const struct trace_candidate *nearest,
			 const struct trace_lines *all);
int trace_refuse_refuted(const char *name, const struct trace_candidate *candidate,
			 const struct trace_lines *all);

/* @rival is another format that fits, or NULL for the other layout of @best. */
int trace_refuse_ambiguous(const char *name, const struct trace_candidate *best,
			   const struct trace_candidate *rival);

#endif
