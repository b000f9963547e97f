// SPDX-License-Identifier: GPL-2.0-only
#include "ext4.h"
#include "image.h"

#define IMAGE "recovered.img"

bool ext4_recover(const struct wreck *wreck)
{
	image_save(IMAGE, wreck->disk, wreck->bytes);

	/* Status 1 says that it changed something, as a replay does. */
	return image_tool("e2fsck -p -E journal_only " IMAGE, 1) &&
	       image_tool("e2fsck -fn " IMAGE, 0) &&
	       image_tool("rm -rf " EXT4_RECOVERED " && mkdir " EXT4_RECOVERED
			  " && debugfs -R 'rdump / " EXT4_RECOVERED "' " IMAGE,
			  0);
}
