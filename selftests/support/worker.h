/* SPDX-License-Identifier: GPL-2.0-only */
/* One of the model checker's threads: random requests, each checked against the history. */
#ifndef SUPPORT_WORKER_H
#define SUPPORT_WORKER_H

#include "stack.h"

struct worker {
	struct stack *stack;
	unsigned int actor;
	u64 random;
	char *buffer;
	u64 next_sector; /* where the last request ended */
	u64 succeeded[DISK_OPS];
	u64 failed;
};

void worker_init(struct worker *worker, struct stack *stack, unsigned int actor, u64 seed);

/* Issues @request, whose op, sector and count are set, and checks the outcome. */
void worker_issue(struct worker *worker, struct request *request);

void worker_issue_random(struct worker *worker);

#endif
