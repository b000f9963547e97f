// SPDX-License-Identifier: GPL-2.0-only
/*
 * In the cflructl that the shell tests run, the linker sends every way into the
 * kernel here. However wrong the code, a test cannot touch this machine's devices.
 */
#include "cli/error.h"

#define EXIT_REACHED_KERNEL 98

void no_kernel(void)
{
	exit(fail(EXIT_REACHED_KERNEL, "this build is for tests, and keeps away from the kernel"));
}
