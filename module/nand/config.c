// SPDX-License-Identifier: GPL-2.0-only
#include "config.h"

enum {
	EMMC,
	SSD,
	SD,
	CLASSIC,
	SD_A1
};

static const char *const profile_names[] = { "emmc", "ssd", "sd", "classic", "sd-a1" };
static const char *const ftl_names[] = { "page", "bast" };
static const char *const gc_names[] = { "greedy", "cost-benefit", "fifo" };
static const char *const start_names[] = { "empty", "full", "aged" };

#define MAX_PAGE_NS 100000000
#define MAX_ERASE_NS 1000000000
#define MAX_NJ 1000000

#define KEY(field) .name = #field, CFLRU_KEY_FIELD(struct cflru_nand_config, field)

static const struct cflru_key keys[] = {
	{ KEY(profile), CFLRU_KEY_NAMES(profile_names) },
	{ KEY(ftl), CFLRU_KEY_NAMES(ftl_names) },
	{ KEY(gc), CFLRU_KEY_NAMES(gc_names) },
	{ KEY(page_size), .low = 4096, .high = 16384, .unit = CFLRU_UNIT_BYTES,
	  .power_of_2 = true },
	{ KEY(pages_per_block), .low = 4, .high = 4096, .power_of_2 = true },
	{ KEY(spare), .high = 400 },
	{ KEY(dies), .low = 1, .high = 256 },
	{ KEY(log_blocks), .low = 1, .high = 1024 },
	{ KEY(start), CFLRU_KEY_NAMES(start_names) },
	{ KEY(seed), .high = U32_MAX },
	{ KEY(timing), CFLRU_KEY_NAMES(cflru_switch_names) },
	{ KEY(read_ns), .high = MAX_PAGE_NS, .unit = CFLRU_UNIT_NANOSECONDS },
	{ KEY(program_ns), .high = MAX_PAGE_NS, .unit = CFLRU_UNIT_NANOSECONDS },
	{ KEY(erase_ns), .high = MAX_ERASE_NS, .unit = CFLRU_UNIT_NANOSECONDS },
	{ KEY(read_nj), .high = MAX_NJ },
	{ KEY(program_nj), .high = MAX_NJ },
	{ KEY(erase_nj), .high = MAX_NJ },
	{ KEY(wear_gap), .high = U32_MAX },
	{ KEY(endurance), .high = U32_MAX },
	{ KEY(read_error_ppm), .high = CFLRU_NAND_PPM },
	{ KEY(program_error_ppm), .high = CFLRU_NAND_PPM },
	{ KEY(background_gc), CFLRU_KEY_NAMES(cflru_switch_names) },
	{},
};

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
		config->background_gc = true;
		break;
	case SD: /* its spare erase blocks only replace retired ones */
		config->ftl = CFLRU_FTL_BAST;
		config->spare = 2;
		break;
	case CLASSIC: /* the DCH-CFLRU thesis, which gives even the erase time per 4 KiB */
		config->pages_per_block = 64;
		config->read_ns = 284200;
		config->program_ns = 1833000;
		config->erase_ns = 499200 * config->pages_per_block;
		break;
	case SD_A1: /* fitted to a card's write speeds: see Documentation/flash-model.md */
		config->page_size = 16384;
		config->spare = 50;
		config->program_ns = 1000000;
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
	for (i = 0; keys[i].name; i++)
		if (!(config->given & BIT(i)))
			cflru_key_put(&keys[i], config, cflru_key_get(&keys[i], &profile));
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

int cflru_nand_config_set(struct cflru_nand_config *config, const char *key, const char *value,
			  struct cflru_error *error)
{
	int row = cflru_keys_set(keys, config, key, value, error);

	if (row < 0)
		return row;
	config->given |= BIT(row);
	apply_profile(config);
	return 0;
}

void cflru_nand_config_format(const struct cflru_nand_config *config,
			      char text[CFLRU_NAND_CONFIG_TEXT])
{
	cflru_keys_format(keys, config, config->given, text, CFLRU_NAND_CONFIG_TEXT);
}

const char *cflru_nand_config_conflict(const struct cflru_nand_config *a,
				       const struct cflru_nand_config *b)
{
	const struct cflru_key *key;

	for (key = keys; key->offset < offsetof(struct cflru_nand_config, timing); key++)
		if (cflru_key_get(key, a) != cflru_key_get(key, b))
			return key->name;
	return NULL;
}
