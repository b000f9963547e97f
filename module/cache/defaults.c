// SPDX-License-Identifier: GPL-2.0-only
#include <linux/module.h>

#include "cache.h"
#include "defaults.h"

/* Guarded by kernel_param_lock(). Only the policy and the window are ever set. */
static struct cflru_config defaults;

/* Parameters are set before the module's init function runs, so this cannot be left to it. */
static struct cflru_config *get_defaults(void)
{
	if (!defaults.params.policy)
		cflru_config_init(&defaults);
	return &defaults;
}

void cflru_default_config(struct cflru_config *config)
{
	kernel_param_lock(THIS_MODULE);
	*config = *get_defaults();
	kernel_param_unlock(THIS_MODULE);
}

static int set_default(const char *value, const struct kernel_param *param)
{
	struct cflru_error error;
	char *word = kstrdup(value, GFP_KERNEL);
	int r;

	if (!word)
		return -ENOMEM;
	r = cflru_config_set(get_defaults(), param->arg, strim(word), &error);
	if (r)
		DMERR("%s", error.text);
	kfree(word);
	return r;
}

static int get_policy(char *buffer, const struct kernel_param *param)
{
	return sysfs_emit(buffer, "%s\n", get_defaults()->params.policy->name);
}

static int get_window(char *buffer, const struct kernel_param *param)
{
	u32 window = get_defaults()->params.window;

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
