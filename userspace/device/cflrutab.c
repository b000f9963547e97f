// SPDX-License-Identifier: GPL-2.0-only
#include <blkid.h>
#include <strings.h>

#include "cflrutab.h"
#include "cli/error.h"
#include "cli/utf8.h"
#include "settings.h"

#define MAX_LINE 1024
#define BLANKS " \t\r\n"
#define DEVICE_FORMS "/dev/..., UUID=..., PARTUUID=..., LABEL=... or PARTLABEL=..."

static const struct tag {
	const char *prefix;
	const char *property; /* udev's */
	int (*compare)(const char *a, const char *b);
} tags[] = {
	{ "UUID=", "ID_FS_UUID_ENC", strcasecmp },
	{ "PARTUUID=", "ID_PART_ENTRY_UUID", strcasecmp },
	{ "LABEL=", "ID_FS_LABEL_ENC", strcmp },
	{ "PARTLABEL=", "ID_PART_ENTRY_NAME", strcmp },
};

static bool starts_with(const char *text, const char *prefix)
{
	return !strncmp(text, prefix, strlen(prefix));
}

static const struct tag *find_tag(const char *device)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(tags); i++)
		if (starts_with(device, tags[i].prefix))
			return &tags[i];
	return NULL;
}

/* Cuts the next field out of *@rest, less its quotes. NULL at a comment or the end of the line. */
static char *next_field(char **rest, bool *quoted)
{
	char *from = *rest + strspn(*rest, BLANKS), *field = from, *to = from;

	if (!*from || *from == '#')
		return NULL;
	for (; *from && (*quoted || !strchr(BLANKS, *from)); from++)
		if (*from == '"')
			*quoted = !*quoted;
		else
			*to++ = *from;
	*rest = from + !!*from;
	*to = '\0';
	return field;
}

static int check_device(const char *device, struct cflru_error *error)
{
	const struct tag *tag = find_tag(device);

	if (device[utf8_span(device)])
		return cflru_refuse(error, "The device's name is not in UTF-8");
	if (starts_with(device, "/dev/disk/by-uuid/") || starts_with(device, "/dev/disk/by-label/"))
		return cflru_refuse(error,
				    "That link will lead to the cache: write UUID= or LABEL=");
	if (tag ? !device[strlen(tag->prefix)] : !starts_with(device, "/dev/"))
		return cflru_refuse(error, "Invalid device '%.80s': expected %s", device,
				    DEVICE_FORMS);
	return 0;
}

static int parse_options(struct cflrutab_entry *entry, char *options)
{
	const char *word;

	while ((word = strsep(&options, ","))) {
		if (!*word || !strcmp(word, "defaults") || !strcmp(word, "-"))
			continue;
		if (!strcmp(word, "noauto"))
			entry->automatic = false;
		else if (!strcmp(word, "read-only"))
			entry->plan.read_only = true;
		else if (!strcmp(word, "journal"))
			pairs_set(&entry->plan.settings, "journal", "on");
		else if (settings_add_word(&entry->plan.settings, TARGET_CACHE, word,
					   &entry->error))
			return -EINVAL;
	}
	return 0;
}

static int parse_fields(struct cflrutab_entry *entry)
{
	struct cflru_error *error = &entry->error;
	struct cache_plan *plan = &entry->plan;
	char *rest = entry->text, *size, *options, *extra;
	bool quoted = false;

	plan->name = next_field(&rest, &quoted);
	plan->device = next_field(&rest, &quoted);
	size = next_field(&rest, &quoted);
	options = next_field(&rest, &quoted);
	extra = next_field(&rest, &quoted);

	if (quoted)
		return cflru_refuse(error, "A quote is not closed");
	if (!size)
		return cflru_refuse(error, "Too few fields: expected NAME DEVICE SIZE [OPTIONS]");
	if (extra)
		return cflru_refuse(error, "Unexpected field '%.40s': join options by commas alone",
				    extra);
	return check_device_name(plan->name, error)			  ?:
		       check_device(plan->device, error)		  ?:
		       parse_cache_size("size", size, &plan->size, error) ?:
		       parse_options(entry, options);
}

static void check_unique(const struct cflrutab *table, struct cflrutab_entry *entry)
{
	const struct cflrutab_entry *other;

	for (other = table->entries; other < entry; other++) {
		if (*other->error.text)
			continue;
		if (!strcmp(other->plan.name, entry->plan.name))
			cflru_refuse(&entry->error, "The name '%s' is on line %u already",
				     entry->plan.name, other->line);
		else if (!strcmp(other->plan.device, entry->plan.device))
			cflru_refuse(&entry->error, "The device '%.80s' is on line %u already",
				     entry->plan.device, other->line);
	}
}

static void add_line(struct cflrutab *table, const char *text, unsigned int line)
{
	struct cflrutab_entry *entry;

	if (starts_with(text, UTF8_BOM))
		text += strlen(UTF8_BOM);
	text += strspn(text, BLANKS);
	if (!*text || *text == '#')
		return;

	table->entries = need(reallocarray(table->entries, table->count + 1, sizeof(*entry)));
	entry = &table->entries[table->count++];
	*entry = (struct cflrutab_entry){
		.line = line,
		.automatic = true,
		.text = need(strdup(text)),
	};
	if (!parse_fields(entry))
		check_unique(table, entry);
}

/* A line ends in LF, CR LF or CR. */
static int read_lines(FILE *file, struct cflrutab *table)
{
	char text[MAX_LINE + 1];
	unsigned int line = 1;
	size_t length = 0;
	int c = 0, previous;

	while (c != EOF) {
		previous = c;
		c = getc(file);
		if (c == '\n' && previous == '\r')
			continue;
		if (c == '\n' || c == '\r' || c == EOF) {
			text[length] = '\0';
			add_line(table, text, line++);
			length = 0;
		} else if (!c) {
			return fail(EXIT_FAILURE, "%s:%u: A NUL byte: save it as UTF-8, not UTF-16",
				    table->path, line);
		} else if (length == MAX_LINE) {
			return fail(EXIT_FAILURE, "%s:%u: The line is longer than %d bytes",
				    table->path, line, MAX_LINE);
		} else {
			text[length++] = (char)c;
		}
	}
	return ferror(file) ? fail_errno(errno, "%s", table->path) : 0;
}

int cflrutab_read(const char *path, struct cflrutab *table)
{
	FILE *file = fopen(path, "re");
	int status;

	*table = (struct cflrutab){ .path = path };
	if (!file)
		return fail_errno(errno, "%s", path);
	status = read_lines(file, table);
	fclose(file);
	return status;
}

void cflrutab_free(struct cflrutab *table)
{
	size_t i;

	for (i = 0; i < table->count; i++) {
		pairs_free(&table->entries[i].plan.settings);
		free(table->entries[i].text);
	}
	free(table->entries);
}

int cflrutab_check(const struct cflrutab *table, const struct cflrutab_entry *entry)
{
	if (*entry->error.text)
		return fail(EXIT_FAILURE, "%s:%u: %s", table->path, entry->line, entry->error.text);
	return 0;
}

static bool has_word(const char *words, const char *word)
{
	while (*words) {
		size_t length = strcspn(words, " ");

		if (length == strlen(word) && starts_with(words, word))
			return true;
		words += length + !!words[length];
	}
	return false;
}

bool cflrutab_matches_udev(const struct cflrutab_entry *entry)
{
	const char *device = entry->plan.device;
	char encoded[4 * MAX_LINE + 1];
	const struct tag *tag;

	if (!device)
		return false;
	tag = find_tag(device);
	if (!tag)
		return has_word(getenv("DEVNAME") ?: "", device) ||
		       has_word(getenv("DEVLINKS") ?: "", device);
	return !blkid_encode_string(device + strlen(tag->prefix), encoded, sizeof(encoded)) &&
	       *encoded && !tag->compare(encoded, getenv(tag->property) ?: "");
}
