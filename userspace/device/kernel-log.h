/* SPDX-License-Identifier: GPL-2.0-only */
/* An ioctl brings back only an errno. The reason is in the kernel's log. */
#ifndef CFLRU_DEVICE_KERNEL_LOG_H
#define CFLRU_DEVICE_KERNEL_LOG_H

/* Returns a handle on what is logged from now on. If the log is unreadable, it holds nothing. */
int kernel_log_open(void);

/* Passes on what device-mapper and its targets have logged. */
void kernel_log_show(int log);

void kernel_log_close(int log);

#endif
