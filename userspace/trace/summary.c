// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "summary.h"

#define GROUP_BLOCKS 64
#define FIRST_ORDER 10

/* A bit for each of 64 neighbouring blocks. With none touched, it is a free place. */
struct group {
	u64 number;
	u64 touched;
	u64 written;
};

/* A hash table with linear probing, of 2^@order places. */
struct block_set {
	struct group *groups;
	unsigned int order;
	size_t count;
};

struct survey {
	struct trace_summary *summary;
	struct block_set blocks;
	u64 earliest;
	u64 latest;
	u64 ends[TRACE_MAX_DEVICES]; /* of the last read or write; 0 before the first */
};

static struct group *find_group(const struct block_set *set, u64 number)
{
	size_t place = hash_64(number, set->order);

	while (set->groups[place].touched && set->groups[place].number != number)
		place = (place + 1) & (BIT(set->order) - 1);
	return &set->groups[place];
}

static void grow(struct block_set *set)
{
	struct block_set old = *set;

	set->order = old.groups ? old.order + 1 : FIRST_ORDER;
	set->groups = need(old.order < 31 ? calloc(BIT(set->order), sizeof(*set->groups)) : NULL);
	for (size_t i = 0; old.groups && i < BIT(old.order); i++)
		if (old.groups[i].touched)
			*find_group(set, old.groups[i].number) = old.groups[i];
	free(old.groups);
}

static void touch(struct survey *survey, u64 block, u32 count, bool write)
{
	struct block_set *set = &survey->blocks;

	while (count) {
		u32 first = block % GROUP_BLOCKS, some = min(count, GROUP_BLOCKS - first);
		u64 bits = U64_MAX >> (GROUP_BLOCKS - some) << first;
		struct group *group;

		if (2 * set->count >= BIT(set->order) - 1)
			grow(set);
		group = find_group(set, block / GROUP_BLOCKS);
		set->count += !group->touched;
		group->number = block / GROUP_BLOCKS;
		group->touched |= bits;
		group->written |= write ? bits : 0;
		block += some;
		count -= some;
	}
}

static int add_request(void *context, const struct trace_request *request)
{
	struct survey *survey = context;
	struct trace_summary *summary = survey->summary;
	u64 *end = &survey->ends[request->device];

	summary->requests[request->op]++;
	summary->bytes[request->op] += request->length;
	summary->fua_writes += request->fua;
	survey->earliest = min(survey->earliest, request->time);
	survey->latest = max(survey->latest, request->time);
	if (request->op != TRACE_READ && request->op != TRACE_WRITE)
		return 0;
	summary->references[request->op] += trace_nr_blocks(request);
	summary->sequential += *end && *end == request->offset;
	*end = request->offset + request->length;
	touch(survey, trace_first_block(request), trace_nr_blocks(request),
	      request->op == TRACE_WRITE);
	return 0;
}

int trace_summarize(struct trace *trace, struct trace_summary *summary)
{
	struct survey survey = { .summary = summary, .earliest = U64_MAX };
	const struct block_set *set = &survey.blocks;
	int error;

	*summary = (struct trace_summary){};
	error = trace_for_each(trace, add_request, &survey);
	for (size_t i = 0; set->groups && i < BIT(set->order); i++) {
		summary->distinct_blocks += __builtin_popcountll(set->groups[i].touched);
		summary->written_blocks += __builtin_popcountll(set->groups[i].written);
	}
	summary->duration = survey.latest - survey.earliest;
	free(set->groups);
	return error;
}
