// SPDX-License-Identifier: GPL-2.0-only
#include "image.h"
#include "load.h"

size_t load_disk_bytes(const struct load *load, const struct setup *setup)
{
	return load->bytes + (setup->journal ? JOURNAL_BYTES : 0);
}

bool load_salvage(const struct load *load, const struct setup *setup, char *disk,
		  struct wreck *wreck)
{
	static char *home;

	wreck->bytes = load->bytes;
	wreck->disk = disk;
	if (!setup->journal)
		return true;
	home = home ?: allocate_pages(load->bytes);
	wreck->disk = home;
	return image_recover(disk, load_disk_bytes(load, setup), home);
}
