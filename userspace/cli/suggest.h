/* SPDX-License-Identifier: GPL-2.0-only */
/* What a mistyped word was meant to be. */
#ifndef CFLRU_CLI_SUGGEST_H
#define CFLRU_CLI_SUGGEST_H

/* Set @typed, zero the rest, and offer each right word. */
struct suggestion {
	const char *typed;
	const char *best; /* NULL if none came near */
	unsigned int distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *word);

#endif
