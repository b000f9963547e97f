// SPDX-License-Identifier: GPL-2.0-only
#include <linux/debugfs.h>
#include <linux/dm-ioctl.h>
#include <linux/module.h>
#include <linux/sched/mm.h>
#include <linux/seq_file.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "debugfs.h"

#define TEXT_SIZE SZ_16K
#define NAME_SIZE (DM_NAME_LEN + sizeof("@18446744073709551615"))

static struct dentry *root;

/* Guards the list of published nodes and their directories. Readers do not take it. */
static DEFINE_MUTEX(nodes_lock);
static LIST_HEAD(nodes);

static int pairs_show(struct seq_file *seq, void *unused)
{
	const struct cflru_debugfs *node = seq->private;
	const struct cflru_debugfs_file *file = node->files;
	char *text, *rest;

	text = kvzalloc(TEXT_SIZE, GFP_KERNEL);
	if (!text)
		return -ENOMEM;

	while (strcmp(file->name, seq->file->f_path.dentry->d_name.name))
		file++;
	file->show(node->ti, text, TEXT_SIZE);

	for (rest = text; rest && *rest;) {
		const char *key = strsep(&rest, " ");
		const char *value = strsep(&rest, " ");

		seq_printf(seq, "%s %s\n", key, value ?: "");
	}
	kvfree(text);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(pairs);

static struct mapped_device *md_of(const struct cflru_debugfs *node)
{
	return dm_table_get_md(node->ti->table);
}

/* A target that does not begin its table is NAME@SECTOR. Fails once the device is being removed. */
static int get_name(const struct cflru_debugfs *node, char name[NAME_SIZE])
{
	int r = dm_copy_name_and_uuid(md_of(node), name, NULL);

	if (!r && node->ti->begin)
		sprintf(name + strlen(name), "@%llu", (unsigned long long)node->ti->begin);
	return r;
}

static bool is_named(const struct cflru_debugfs *node, const char *name)
{
	return !IS_ERR_OR_NULL(node->dir) && !strcmp(node->dir->d_name.name, name);
}

static void remove_dir(struct cflru_debugfs *node)
{
	debugfs_remove(node->dir);
	node->dir = NULL;
}

static void update_dir(struct cflru_debugfs *node)
{
	const struct cflru_debugfs_file *file;
	struct cflru_debugfs *other;
	char name[NAME_SIZE];
	unsigned int noio;

	lockdep_assert_held(&nodes_lock);
	if (get_name(node, name) || is_named(node, name))
		return;

	/*
	 * The table that this one replaces keeps the name until its destructor runs.
	 * Removing it now would wait for readers, who may need this device to page in.
	 */
	list_for_each_entry(other, &nodes, list)
		if (is_named(other, name) && md_of(other) == md_of(node))
			return;

	/* The device may be suspended, so reclaim must not write to it. */
	noio = memalloc_noio_save();
	list_for_each_entry(other, &nodes, list)
		if (other == node || is_named(other, name))
			remove_dir(other);

	node->dir = debugfs_create_dir(name, root);
	for (file = node->files; file->name; file++)
		debugfs_create_file(file->name, 0444, node->dir, node, &pairs_fops);
	memalloc_noio_restore(noio);
}

void cflru_debugfs_init(struct cflru_debugfs *node, struct dm_target *ti,
			const struct cflru_debugfs_file *files)
{
	*node = (struct cflru_debugfs){ .ti = ti, .files = files };
	INIT_LIST_HEAD(&node->list);
}

void cflru_debugfs_publish(struct cflru_debugfs *node)
{
	mutex_lock(&nodes_lock);
	list_move(&node->list, &nodes);
	update_dir(node);
	mutex_unlock(&nodes_lock);
}

void cflru_debugfs_refresh(struct cflru_debugfs *node)
{
	mutex_lock(&nodes_lock);
	if (!list_empty(&node->list))
		update_dir(node);
	mutex_unlock(&nodes_lock);
}

void cflru_debugfs_remove(struct cflru_debugfs *node)
{
	struct cflru_debugfs *heir;

	mutex_lock(&nodes_lock);
	list_del_init(&node->list);
	remove_dir(node);
	list_for_each_entry(heir, &nodes, list)
		if (!heir->dir && heir->ti->table != node->ti->table && md_of(heir) == md_of(node))
			update_dir(heir);
	mutex_unlock(&nodes_lock);
}

void cflru_debugfs_create_root(void)
{
	root = debugfs_create_dir("dm-cflru", NULL);
}

void cflru_debugfs_remove_root(void)
{
	debugfs_remove(root);
}
