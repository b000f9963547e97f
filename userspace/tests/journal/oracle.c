// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/unit.h"

#include "journal/seal.h"
#include "oracle.h"

static void add(struct versions *versions, u64 hash, u64 from, u64 written)
{
	if (versions->count == versions->size) {
		versions->size = 2 * versions->size + 4;
		versions->list = reallocarray(versions->list, versions->size,
					      sizeof(*versions->list));
		assert_non_null(versions->list);
	}
	versions->list[versions->count++] = (struct version){ hash, from, U64_MAX, written };
}

static u64 hash_at(const struct image *image, u32 sector)
{
	return image_hashes(image,
			    sector / CFLRU_SECTORS_PER_BLOCK)[sector % CFLRU_SECTORS_PER_BLOCK];
}

void oracle_reset(struct oracle *oracle, const struct image *image)
{
	u32 sector;

	for (sector = 0; sector < HOME_SECTORS; sector++) {
		oracle->sectors[sector].count = 0;
		add(&oracle->sectors[sector], hash_at(image, sector), 0, 0);
	}
}

void oracle_exit(struct oracle *oracle)
{
	u32 sector;

	for (sector = 0; sector < HOME_SECTORS; sector++)
		free(oracle->sectors[sector].list);
}

u64 oracle_now(struct oracle *oracle)
{
	return ++oracle->clock;
}

void oracle_begin_write(struct oracle *oracle, u32 sector, u32 count, const u8 *data)
{
	static const u8 zeroes[CFLRU_SECTOR_SIZE];
	u64 now = oracle_now(oracle);
	size_t i;

	for (i = 0; i < count; i++)
		add(&oracle->sectors[sector + i],
		    sector_hash(data ? data + i * CFLRU_SECTOR_SIZE : zeroes), now, U64_MAX);
}

void oracle_end_write(struct oracle *oracle, u32 sector, u32 count)
{
	struct versions *versions = &oracle->sectors[sector];
	u64 now = oracle_now(oracle);

	for (; count; count--, versions++)
		versions->list[versions->count - 1].written = now;
}

/* The place of the newest version that had been written @before, or else of the oldest. */
static u32 newest(const struct versions *versions, u64 before)
{
	u32 i = versions->count - 1;

	while (i && versions->list[i].written >= before)
		i--;
	return i;
}

void oracle_promise(struct oracle *oracle, u32 sector, u32 count, u64 before, bool early)
{
	struct versions *versions = &oracle->sectors[sector];
	u64 now = oracle_now(oracle);

	for (; count; count--, versions++) {
		u32 older = newest(versions, before);

		if (older && !early) {
			versions->count -= older;
			memmove(versions->list, versions->list + older,
				versions->count * sizeof(*versions->list));
			continue;
		}
		while (older-- && versions->list[older].until == U64_MAX)
			versions->list[older].until = now;
	}
}

bool oracle_may_read(const struct oracle *oracle, u32 sector, const u8 *data)
{
	const struct versions *versions = &oracle->sectors[sector];
	u64 hash = sector_hash(data);
	u32 i;

	for (i = newest(versions, U64_MAX); i < versions->count; i++)
		if (versions->list[i].hash == hash)
			return true;
	return false;
}

/* The first moment from @moment on at which the sector could have had @hash, or U64_MAX. */
static u64 first_possible(const struct versions *versions, u64 hash, u64 moment)
{
	const struct version *version;

	for (version = versions->list; version < versions->list + versions->count; version++)
		if (version->hash == hash && version->until > moment)
			return max(version->from, moment);
	return U64_MAX;
}

static bool is_among(u32 sector, u32 places)
{
	u32 place;

	for (place = 0; places >> place; place++)
		if ((places & BIT(place)) && cflru_seal_sectors[place] == sector)
			return true;
	return false;
}

static const char *explain(const struct oracle *oracle, u32 sector, u64 hash, u32 newest_sector)
{
	static char text[128];

	if (first_possible(&oracle->sectors[sector], hash, 0) == U64_MAX)
		snprintf(text, sizeof(text), "sector %u has lost what was durable", sector);
	else
		snprintf(text, sizeof(text),
			 "sector %u is from before a flush, and %u from after it", sector,
			 newest_sector);
	return text;
}

const char *oracle_object(const struct oracle *oracle, const struct image *image, u32 ignored)
{
	u32 sector, newest_sector = 0;
	u64 moment = 0, before;

	do {
		before = moment;
		for (sector = 0; sector < HOME_SECTORS; sector++) {
			u64 hash = hash_at(image, sector);
			u64 first = first_possible(&oracle->sectors[sector], hash, moment);

			if (first == moment || is_among(sector, ignored))
				continue;
			if (first == U64_MAX)
				return explain(oracle, sector, hash, newest_sector);
			moment = first;
			newest_sector = sector;
		}
	} while (moment != before);
	return NULL;
}
