// SPDX-License-Identifier: GPL-2.0-only
#include <unistd.h>

#include "cli/error.h"
#include "cli/program.h"
#include "module.h"

static bool is_loaded(void)
{
	return !access("/sys/module/dm_cflru", F_OK);
}

int check_root(void)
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

int module_load(void)
{
	int status = check_root();

	if (status || is_loaded())
		return status;
	program_run((const char *[]){ "modprobe", "dm-cflru", NULL }, "kmod");
	if (is_loaded())
		return 0;
	notice("cannot load dm-cflru. Is it built for this kernel? See 'dkms status'");
	return fail(EXIT_NOT_FOUND, "with Secure Boot it must also be signed: see cflructl(8)");
}

bool module_is_installed(void)
{
	return !program_run((const char *[]){ "modprobe", "-n", "-q", "dm-cflru", NULL }, "kmod");
}
