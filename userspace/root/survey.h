/* SPDX-License-Identifier: GPL-2.0-only */
/* Whether the root file system of this machine can be given a journal safely. */
#ifndef CFLRU_ROOT_SURVEY_H
#define CFLRU_ROOT_SURVEY_H

#include "device.h"

struct root_survey {
	struct root_device device;
	struct tenant tenant;
	u64 excess; /* the bytes by which the file system must shrink */
};

/* Changes nothing. Fails, and says why, if it cannot. Returns an exit code. */
int root_survey(struct root_survey *survey);

#endif
