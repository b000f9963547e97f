// SPDX-License-Identifier: GPL-2.0-only
#include "lib/portable.h"
#include "suggest.h"

#define MAX_WORD 32

/* Insertions, deletions, changes and swaps of neighbours. */
static unsigned int edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
	unsigned int d[MAX_WORD + 1][MAX_WORD + 1];
	size_t i, j;

	for (i = 0; i <= a_length; i++)
		for (j = 0; j <= b_length; j++) {
			if (!i || !j) {
				d[i][j] = i + j;
				continue;
			}
			d[i][j] = min(d[i - 1][j], d[i][j - 1]) + 1;
			d[i][j] = min(d[i][j], d[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				d[i][j] = min(d[i][j], d[i - 2][j - 2] + 1);
		}
	return d[a_length][b_length];
}

void suggestion_offer(struct suggestion *suggestion, const char *word)
{
	size_t typed = strlen(suggestion->typed), length = strlen(word);
	unsigned int distance;

	if (typed > MAX_WORD || length > MAX_WORD)
		return;
	distance = edit_distance(suggestion->typed, typed, word, length);
	if (distance > (typed > 4 ? 2 : 1) &&
	    (typed < 3 || strncmp(word, suggestion->typed, typed) != 0))
		return;
	if (!suggestion->best || distance < suggestion->distance) {
		suggestion->best = word;
		suggestion->distance = distance;
	}
}
