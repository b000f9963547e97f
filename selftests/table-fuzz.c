// SPDX-License-Identifier: GPL-2.0-only
/*
 * Feeds extreme numbers and seeded garbage to the tables and messages of a
 * cache. Each must give a device that works, or a line in the kernel log that
 * names the bad word. The keys are learned from the device's own table line.
 */
#include <fcntl.h>
#include <unistd.h>

#include "lib/random.h"
#include "support/disk.h"
#include "support/dm.h"
#include "support/util.h"

#define MAX_WORDS 64
#define LINE_SIZE sizeof(((struct dm_segment *)NULL)->args)
#define NAMED_LENGTH 40 /* the log cuts longer words short */

enum {
	DEVICE_WORD,
	OFFSET_WORD,
	CAPACITY_WORD,
	COUNT_WORD,
	FIRST_KEY
};

struct line {
	const char *words[MAX_WORDS];
	u32 count;
};

static const char *const numbers[] = {
	"0",
	"1",
	"101",
	"4097",
	"268435456", /* 2^28 */
	"2147483648", /* 2^31 */
	"4294967295",
	"4294967296", /* 2^32 */
	"4294967297",
	"9223372036854775807",
	"9223372036854775808", /* 2^63 */
	"18446744073709551615",
	"18446744073709551616", /* 2^64 */
	"-1",
};

static const char *name;
static struct line good;
static u64 random_state, sectors, accepted, refused;
static int device, kmsg;
static void *data;

static u32 below(u32 limit)
{
	return cflru_random_below(&random_state, limit);
}

static void join(const struct line *line, char *text)
{
	size_t used = 0;
	u32 i;

	*text = '\0';
	for (i = 0; i < line->count && used < LINE_SIZE; i++)
		used += snprintf(text + used, LINE_SIZE - used, "%s ", line->words[i]);
}

/* As /dev/kmsg shows it. */
static void escape(const char *word, char *text)
{
	size_t i;

	*text = '\0';
	for (i = 0; i < NAMED_LENGTH && word[i]; i++) {
		unsigned char c = word[i];

		text += snprintf(text, sizeof("\\xff"), c < ' ' || c > '~' ? "\\x%02x" : "%c", c);
	}
}

/* Consumes the log. */
static bool log_names(const char *word)
{
	char record[8192], escaped[NAMED_LENGTH * sizeof("\\xff")];
	bool found = false;
	ssize_t length;

	escape(word, escaped);
	while ((length = read(kmsg, record, sizeof(record) - 1)) > 0) {
		const char *text;

		record[length] = '\0';
		text = strstr(record, "device-mapper: cflru: ");
		found |= text && strstr(text, escaped);
	}
	return found;
}

static void check_device_works(const char *text)
{
	const u32 count = CFLRU_BLOCK_SIZE / SECTOR_SIZE;
	u64 sector = below(sectors - count);

	stamp_write(data, sector, count, ++accepted);
	errno = disk_request(device, DISK_WRITE, sector, count, data);
	errno = errno ?: disk_request(device, DISK_FLUSH, 0, 0, NULL);
	memset(data, 0, CFLRU_BLOCK_SIZE);
	errno = errno ?: disk_request(device, DISK_READ, sector, count, data);
	if (errno || stamp_read(data, sector) != accepted)
		err(EXIT_WRONG, "the device does not work after: %s", text);
}

static void judge(int error, const char *text, const char *culprit)
{
	bool named = log_names(culprit);

	if (!error)
		check_device_works(text);
	else if (named)
		refused++;
	else
		errx(EXIT_WRONG, "refused (%s) without naming '%s': %s", strerror(error), culprit,
		     text);
}

static void try_table(const struct line *line, const char *culprit)
{
	struct dm_segment table = { .sectors = sectors, .target = "cflru" };

	join(line, table.args);
	judge(dm_load(name, &table, 1) ?: dm_resume(name, DM_SKIP_LOCKFS_FLAG), table.args,
	      culprit);
}

static void try_message(const struct line *line, const char *culprit)
{
	char text[LINE_SIZE];

	join(line, text);
	judge(dm_message(name, "%s", text), text, culprit);
}

/* Puts @word in @place of the good table, and of a message if that is a key or a value. */
static void try_word(u32 place, const char *word)
{
	struct line table = good;

	table.words[place] = word;
	try_table(&table, word);
	if (place >= FIRST_KEY) {
		u32 key = place - (place - FIRST_KEY) % 2;
		struct line message = { { table.words[key], table.words[key + 1] }, 2 };

		try_message(&message, word);
	}
}

/* Any bytes but those that end or escape a word, or that address device-mapper's core. */
static void try_garbage_word(void)
{
	char word[100] = {};
	u32 i, length = 1 + below(below(4) ? 8 : sizeof(word) - 1);

	for (i = 0; i < length; i++) {
		do
			word[i] = (char)(1 + below(U8_MAX));
		while (strchr(" \t\n\v\f\r\xa0\\@", word[i]));
	}
	try_word(OFFSET_WORD + below(good.count - OFFSET_WORD), word);
}

/* Good words in a bad order and number. Several may be at fault, so any reason will do. */
static void try_shuffled_words(void)
{
	struct line table = good, message = { .count = 1 + below(4) };
	u32 i;

	table.count = 1 + below(good.count);
	for (i = below(3); i; i--)
		table.words[COUNT_WORD + below(good.count - COUNT_WORD)] =
			good.words[below(good.count)];
	try_table(&table, "");

	for (i = 0; i < message.count; i++)
		message.words[i] = good.words[below(good.count)];
	try_message(&message, "");
}

int main(int argc, char **argv)
{
	static char text[LINE_SIZE];
	char *rest = text;
	u64 rounds;
	u32 place, i;

	if (argc != 4)
		errx(EXIT_BROKEN, "usage: table-fuzz CACHE SEED ROUNDS");
	name = argv[1];
	random_state = parse_number(argv[2]);
	rounds = parse_number(argv[3]);

	kmsg = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	if (kmsg < 0 || lseek(kmsg, 0, SEEK_END) < 0)
		err(EXIT_BROKEN, "/dev/kmsg");
	data = allocate_pages(CFLRU_BLOCK_SIZE);
	device = dm_open(name);
	sectors = disk_sectors(device);
	snprintf(text, sizeof(text), "%s", dm_table_args(name));
	while (rest && good.count < MAX_WORDS)
		good.words[good.count++] = strsep(&rest, " ");

	for (place = OFFSET_WORD; place < good.count; place += place < COUNT_WORD ? 1 : 2)
		for (i = 0; i < ARRAY_SIZE(numbers); i++)
			try_word(place, numbers[i]);
	while (rounds--) {
		try_garbage_word();
		try_shuffled_words();
	}
	printf("%llu accepted, %llu refused\n", accepted, refused);
	return accepted && refused ? 0 : EXIT_WRONG;
}
