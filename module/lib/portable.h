/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All that the policies and the flash model may use of their surroundings.
 * They compile unchanged into the module and into cflructl, where
 * kernel-shim.h stands in for the headers below.
 */
#ifndef CFLRU_PORTABLE_H
#define CFLRU_PORTABLE_H

#ifdef __KERNEL__
#include <linux/bitops.h>
#include <linux/ctype.h>
#include <linux/errno.h>
#include <linux/hash.h>
#include <linux/kernel.h>
#include <linux/log2.h>
#include <linux/math64.h>
#include <linux/overflow.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/sort.h>
#include <linux/string.h>
#include <linux/types.h>

/* Whether @bytes can be pinned and still leave the machine enough to run on. */
bool cflru_memory_available(u64 bytes);
#else
#include "kernel-shim.h"
#endif

/* A block is 4 KiB, whatever the page size. */
#define CFLRU_BLOCK_SHIFT 12
#define CFLRU_BLOCK_SIZE 4096U

#define CFLRU_SECTOR_SIZE 512U
#define CFLRU_SECTORS_PER_BLOCK (CFLRU_BLOCK_SIZE / CFLRU_SECTOR_SIZE)
#define CFLRU_SECTOR_BITS 3 /* the low bits of a sector's number, which place it in its block */

/* The array index that names nothing. */
#define CFLRU_NONE U32_MAX

/* Set-up memory: a request that is too large fails, and wakes no OOM killer. */
#define CFLRU_GFP (GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

#endif
