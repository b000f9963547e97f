// SPDX-License-Identifier: GPL-2.0-only
/* The module: the registration of its two targets. */
#include <linux/module.h>

#include "cache/target.h"
#include "dm/debugfs.h"
#include "nandemu/target.h"

static int __init dm_cflru_init(void)
{
	int r;

	cflru_debugfs_create_root();
	r = dm_register_target(&cflru_cache_target);
	if (r)
		goto bad_cache;
	r = dm_register_target(&cflru_nandemu_target);
	if (r)
		goto bad_nandemu;
	return 0;

bad_nandemu:
	dm_unregister_target(&cflru_cache_target);
bad_cache:
	cflru_debugfs_remove_root();
	return r;
}
module_init(dm_cflru_init);

static void __exit dm_cflru_exit(void)
{
	dm_unregister_target(&cflru_nandemu_target);
	dm_unregister_target(&cflru_cache_target);
	cflru_debugfs_remove_root();
}
module_exit(dm_cflru_exit);

/* Device-mapper asks for dm-TARGET when a table names a target that it lacks. */
MODULE_ALIAS("dm-nandemu");
MODULE_DESCRIPTION(DM_NAME " flash-aware RAM cache, and emulated NAND flash");
MODULE_LICENSE("GPL");
