// SPDX-License-Identifier: GPL-2.0-only
/* The module: its parameters, and the registration of its two targets. */
#include <linux/module.h>

#include "cache/cache.h"
#include "nandemu/target.h"

/* Guarded by kernel_param_lock(). Only the policy and the window are ever set. */
static struct cflru_params defaults;

/* Parameters are set before the module's init function runs, so this cannot be left to it. */
static struct cflru_params *get_defaults(void)
{
	if (!defaults.policy)
		cflru_params_init(&defaults);
	return &defaults;
}

void cflru_default_params(struct cflru_params *params)
{
	kernel_param_lock(THIS_MODULE);
	*params = *get_defaults();
	kernel_param_unlock(THIS_MODULE);
}

static int set_default(const char *value, const struct kernel_param *param)
{
	struct cflru_error error;
	char *word = kstrdup(value, GFP_KERNEL);
	int r;

	if (!word)
		return -ENOMEM;
	r = cflru_params_set(get_defaults(), param->arg, strim(word), &error);
	if (r)
		DMERR("%s", error.text);
	kfree(word);
	return r;
}

static int get_policy(char *buffer, const struct kernel_param *param)
{
	return sysfs_emit(buffer, "%s\n", get_defaults()->policy->name);
}

static int get_window(char *buffer, const struct kernel_param *param)
{
	u32 window = get_defaults()->window;

	if (window == CFLRU_AUTO)
		return sysfs_emit(buffer, "auto\n");
	return sysfs_emit(buffer, "%u\n", window);
}

static const struct kernel_param_ops policy_ops = { .set = set_default, .get = get_policy };
module_param_cb(policy, &policy_ops, "policy", 0644);
MODULE_PARM_DESC(policy, "Eviction policy of new devices (default: cflru)");

static const struct kernel_param_ops window_ops = { .set = set_default, .get = get_window };
module_param_cb(window, &window_ops, "window", 0644);
MODULE_PARM_DESC(window, "Clean-first window of new devices, in percent, or auto (default: 50)");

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
