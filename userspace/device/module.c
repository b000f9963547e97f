// SPDX-License-Identifier: GPL-2.0-only
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/error.h"
#include "module.h"

static bool is_loaded(void)
{
	return !access("/sys/module/dm_cflru", F_OK);
}

static int check_root(void)
{
	if (geteuid())
		return fail(EXIT_PERMISSION, "this takes root's rights: run it with sudo");
	return 0;
}

int module_check(void)
{
	if (is_loaded())
		return check_root();
	notice("the module is not loaded, so there are no devices");
	return fail(EXIT_NOT_FOUND, "'cflructl create' or 'modprobe dm-cflru' loads it");
}

static void run_modprobe(void)
{
	char *const argv[] = { "modprobe", "dm-cflru", NULL };
	pid_t child;
	int error = posix_spawnp(&child, argv[0], NULL, NULL, argv, environ);

	/* A plain su leaves /sbin out of the path. */
	if (error == ENOENT)
		error = posix_spawn(&child, "/sbin/modprobe", NULL, NULL, argv, environ);
	if (error)
		fail_errno(error, "cannot run modprobe");
	else
		waitpid(child, NULL, 0);
}

int module_load(void)
{
	int status = check_root();

	if (status || is_loaded())
		return status;
	run_modprobe();
	if (is_loaded())
		return 0;
	notice("cannot load dm-cflru. Is it built for this kernel? See 'dkms status'");
	return fail(EXIT_NOT_FOUND, "with Secure Boot it must also be signed: see cflructl(8)");
}
