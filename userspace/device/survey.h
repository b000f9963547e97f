/* SPDX-License-Identifier: GPL-2.0-only */
/* A look at the device that is to be cached, and at what will not work on it. */
#ifndef CFLRU_DEVICE_SURVEY_H
#define CFLRU_DEVICE_SURVEY_H

#include "content.h"
#include "hardware.h"

struct survey {
	const char *path;
	dev_t number;
	struct hardware hardware;
	struct content content;
};

/* Keeps @path, and does not copy it. */
struct survey survey_device(const char *path, dev_t number);

/* Says what will not work once the cache called @name is on the device, and what to do. */
void survey_warn(const struct survey *survey, const char *name);

#endif
