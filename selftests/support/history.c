// SPDX-License-Identifier: GPL-2.0-only
#include <pthread.h>

#include "history.h"
#include "util.h"

#define NEVER U64_MAX

struct version {
	struct version *next;
	enum disk_op op;
	bool failed;
	u64 tag;
	u64 start;
	u64 end; /* NEVER while in flight */
	u64 death;
};

/* Guards all below. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct version **versions; /* for each sector, the newest first */
static u64 actor_start[HISTORY_MAX_ACTORS];
static u64 now;

static void add_version(u64 sector, enum disk_op op, u64 tag, u64 start, u64 end)
{
	struct version *v = malloc(sizeof(*v));

	if (!v)
		err(EXIT_BROKEN, "history");
	*v = (struct version){ versions[sector], op, false, tag, start, end, NEVER };
	versions[sector] = v;
}

static void forget_versions(u64 sector, u64 dead_before)
{
	struct version **link = &versions[sector];

	while (*link) {
		struct version *v = *link;

		if (v->death < dead_before) {
			*link = v->next;
			free(v);
		} else {
			link = &v->next;
		}
	}
}

static u64 oldest_start(void)
{
	u64 oldest = now;
	unsigned int actor;

	for (actor = 0; actor < HISTORY_MAX_ACTORS; actor++)
		if (actor_start[actor])
			oldest = min(oldest, actor_start[actor]);
	return oldest;
}

void history_init(u64 sectors)
{
	u64 sector;

	versions = allocate_pages(sectors * sizeof(struct version *));
	for (sector = 0; sector < sectors; sector++)
		add_version(sector, DISK_ZERO, STAMP_ZEROES, 0, 0);
}

u64 history_tag(const struct request *request)
{
	return request->op == DISK_WRITE || request->op == DISK_FUA ? request->start : STAMP_ZEROES;
}

void history_begin(unsigned int actor, struct request *request)
{
	u64 sector;

	pthread_mutex_lock(&lock);
	request->start = ++now;
	actor_start[actor] = now;
	if (request->op != DISK_READ && request->op != DISK_FLUSH) {
		u64 oldest = oldest_start();

		for (sector = request->sector; sector < request->sector + request->count;
		     sector++) {
			forget_versions(sector, oldest);
			add_version(sector, request->op, history_tag(request), now, NEVER);
		}
	}
	pthread_mutex_unlock(&lock);
}

void history_end_write(const struct request *request, bool failed)
{
	struct version *v;
	u64 sector;

	pthread_mutex_lock(&lock);
	now++;
	for (sector = request->sector; sector < request->sector + request->count; sector++) {
		for (v = versions[sector]; v; v = v->next) {
			if (v->start == request->start) {
				v->end = now;
				v->failed = failed;
			} else if (!failed && v->end < request->start) {
				v->death = min(v->death, now);
			}
		}
	}
	pthread_mutex_unlock(&lock);
}

/* Whether @v can be the reason why @request found @tag. */
static bool explains(const struct version *v, const struct request *request, u64 tag)
{
	bool is_write = request->op != DISK_READ && request->op != DISK_FLUSH;

	/* A durable write vouches for itself alone: what raced with it may lie on top. */
	if ((is_write ? v->end : v->death) < request->start || tag == STAMP_DAMAGED)
		return false;
	if (v->op == DISK_DISCARD && (v->failed || v->end > request->start))
		return true;
	return v->tag == tag;
}

static void report(const struct request *request, u64 sector, u64 tag)
{
	const struct version *v;

	warnx("at %llu, after the %s of %llu+%u begun at %llu:", now, disk_op_names[request->op],
	      request->sector, request->count, request->start);
	for (v = versions[sector]; v; v = v->next)
		warnx("  %s%s, tag %llu, from %llu to %lld, dead at %lld",
		      v->failed ? "failed " : "", disk_op_names[v->op], v->tag, v->start,
		      (s64)v->end, (s64)v->death);
	errx(EXIT_WRONG, "sector %llu of the %s holds tag %lld%s", sector,
	     request->op == DISK_READ ? "cache" : "backing device", (s64)tag,
	     tag == STAMP_DAMAGED ? " (torn or misplaced)" : "");
}

static void settle_race(const struct request *read, u64 sector, u64 tag)
{
	struct version *v;

	for (v = versions[sector]; v; v = v->next)
		if (explains(v, read, tag) && (v->failed || v->end > read->start))
			return;
	for (v = versions[sector]; v; v = v->next)
		if (v->tag != tag && !v->failed && v->end < read->start)
			v->death = min(v->death, now);
}

void history_check(const struct request *request, const void *data)
{
	u32 i;

	pthread_mutex_lock(&lock);
	now++;
	for (i = 0; i < request->count; i++) {
		u64 sector = request->sector + i;
		u64 tag = stamp_read((const char *)data + (size_t)i * SECTOR_SIZE, sector);
		const struct version *v;

		for (v = versions[sector]; v; v = v->next)
			if (explains(v, request, tag))
				break;
		if (!v)
			report(request, sector, tag);
		if (request->op == DISK_READ)
			settle_race(request, sector, tag);
	}
	pthread_mutex_unlock(&lock);
}
