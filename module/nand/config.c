// SPDX-License-Identifier: GPL-2.0-only
#include "config.h"

enum {
	EMMC,
	SSD,
	SD,
	CLASSIC
};

static const char *const profile_names[] = { "emmc", "ssd", "sd", "classic" };
static const char *const ftl_names[] = { "page", "bast" };
static const char *const gc_names[] = { "greedy", "cost-benefit", "fifo" };
static const char *const start_names[] = { "empty", "full", "aged" };
static const char *const switch_names[] = { "off", "on" };

#define MAX_PAGE_NS 100000000
#define MAX_ERASE_NS 1000000000
#define MAX_NJ 1000000

/* A key names either a number in @low..@high or one of @high + 1 @names. */
struct nand_key {
	const char *name;
	size_t offset;
	const char *const *names;
	u32 low;
	u32 high;
	bool power_of_2;
};

#define FIELD(field) .name = #field, .offset = offsetof(struct cflru_nand_config, field)

static const struct nand_key keys[] = {
	{ FIELD(profile), .names = profile_names, .high = ARRAY_SIZE(profile_names) - 1 },
	{ FIELD(ftl), .names = ftl_names, .high = ARRAY_SIZE(ftl_names) - 1 },
	{ FIELD(gc), .names = gc_names, .high = ARRAY_SIZE(gc_names) - 1 },
	{ FIELD(page_size), .low = 4096, .high = 16384, .power_of_2 = true },
	{ FIELD(pages_per_block), .low = 4, .high = 4096, .power_of_2 = true },
	{ FIELD(spare), .high = 400 },
	{ FIELD(dies), .low = 1, .high = 256 },
	{ FIELD(log_blocks), .low = 1, .high = 1024 },
	{ FIELD(start), .names = start_names, .high = ARRAY_SIZE(start_names) - 1 },
	{ FIELD(seed), .high = U32_MAX },
	{ FIELD(timing), .names = switch_names, .high = ARRAY_SIZE(switch_names) - 1 },
	{ FIELD(read_ns), .high = MAX_PAGE_NS },
	{ FIELD(program_ns), .high = MAX_PAGE_NS },
	{ FIELD(erase_ns), .high = MAX_ERASE_NS },
	{ FIELD(read_nj), .high = MAX_NJ },
	{ FIELD(program_nj), .high = MAX_NJ },
	{ FIELD(erase_nj), .high = MAX_NJ },
	{ FIELD(wear_gap), .high = U32_MAX },
	{ FIELD(endurance), .high = U32_MAX },
	{ FIELD(read_error_ppm), .high = CFLRU_NAND_PPM },
	{ FIELD(program_error_ppm), .high = CFLRU_NAND_PPM },
};

static u32 get(const struct cflru_nand_config *config, const struct nand_key *key)
{
	return *(const u32 *)((const char *)config + key->offset);
}

static void put(struct cflru_nand_config *config, const struct nand_key *key, u32 value)
{
	*(u32 *)((char *)config + key->offset) = value;
}

/* The times are MQSim's defaults. The energies are those of classic: no others are at hand. */
static const struct cflru_nand_config emmc = {
	.page_size = 4096,
	.pages_per_block = 256,
	.spare = 7,
	.dies = 1,
	.log_blocks = 8,
	.timing = true,
	.read_ns = 75000,
	.program_ns = 750000,
	.erase_ns = 3800000,
	.read_nj = 9400,
	.program_nj = 59600,
	.erase_nj = 16500,
};

static void load_profile(struct cflru_nand_config *config, u32 profile)
{
	*config = emmc;
	switch (profile) {
	case SSD: /* FEMU's defaults */
		config->spare = 25;
		config->dies = 64;
		config->read_ns = 40000;
		config->program_ns = 200000;
		config->erase_ns = 2000000;
		break;
	case SD: /* its spare blocks only replace retired ones */
		config->ftl = CFLRU_FTL_BAST;
		config->spare = 2;
		break;
	case CLASSIC: /* the DCH-CFLRU thesis, which gives even the erase time per 4 KiB */
		config->pages_per_block = 64;
		config->read_ns = 284200;
		config->program_ns = 1833000;
		config->erase_ns = 499200 * config->pages_per_block;
		break;
	default:
		break;
	}
}

/* Gives the profile's value to each key that was not set. */
static void apply_profile(struct cflru_nand_config *config)
{
	struct cflru_nand_config profile;
	unsigned int i;

	load_profile(&profile, config->profile);
	for (i = 0; i < ARRAY_SIZE(keys); i++)
		if (!(config->given & BIT(i)))
			put(config, &keys[i], get(&profile, &keys[i]));
}

void cflru_nand_config_init(struct cflru_nand_config *config)
{
	*config = emmc;
	config->given = BIT(0); /* the profile is always named */
}

const char *cflru_nand_profile_name(const struct cflru_nand_config *config)
{
	return profile_names[config->profile];
}

static int parse(const struct nand_key *key, const char *value, u32 *result,
		 struct cflru_error *error)
{
	if (key->names) {
		int r = cflru_parse_choice(key->name, value, key->names, key->high + 1, error);

		*result = r;
		return min(r, 0);
	}
	if (cflru_parse_u32(key->name, value, key->low, key->high, result, error))
		return -EINVAL;
	if (key->power_of_2 && !is_power_of_2(*result))
		return cflru_refuse(error, "Invalid %s '%.40s': expected a power of two", key->name,
				    value);
	return 0;
}

int cflru_nand_config_set(struct cflru_nand_config *config, const char *key, const char *value,
			  struct cflru_error *error)
{
	unsigned int i;
	u32 number;

	for (i = 0; i < ARRAY_SIZE(keys); i++) {
		if (strcmp(key, keys[i].name))
			continue;
		if (parse(&keys[i], value, &number, error))
			return -EINVAL;
		put(config, &keys[i], number);
		config->given |= BIT(i);
		apply_profile(config);
		return 0;
	}
	cflru_refuse(error, "Unknown key '%.40s'", key);
	return -ENOENT;
}

unsigned int cflru_nand_config_format(const struct cflru_nand_config *config,
				      char text[CFLRU_NAND_CONFIG_TEXT])
{
	unsigned int i, words = 0;
	size_t used = 0;

	for (i = 0; i < ARRAY_SIZE(keys); i++) {
		const struct nand_key *key = &keys[i];
		char number[sizeof("4294967295")];
		u32 value = get(config, key);

		if (!(config->given & BIT(i)))
			continue;
		snprintf(number, sizeof(number), "%u", value);
		used += snprintf(text + used, CFLRU_NAND_CONFIG_TEXT - used, "%s%s %s",
				 words ? " " : "", key->name,
				 key->names ? key->names[value] : number);
		words += 2;
	}
	return words;
}

const char *cflru_nand_config_conflict(const struct cflru_nand_config *a,
				       const struct cflru_nand_config *b)
{
	const struct nand_key *key;

	for (key = keys; key->offset < offsetof(struct cflru_nand_config, timing); key++)
		if (get(a, key) != get(b, key))
			return key->name;
	return NULL;
}
