// SPDX-License-Identifier: GPL-2.0-only
#include "window.h"

#define START_PERCENT 25
#define PERIOD 1000
#define STEPS 20

void cflru_window_init(struct cflru_window *window, const struct cflru_params *params)
{
	bool climbs = params->window == CFLRU_AUTO;
	u32 percent = climbs ? START_PERCENT : params->window;

	*window = (struct cflru_window){
		.params = params,
		.size = div_u64((u64)params->capacity * percent + 99, 100),
		.countdown = climbs ? PERIOD : 0,
		.last_cost = U32_MAX,
	};
}

void cflru_window_climb(struct cflru_window *window)
{
	u32 capacity = window->params->capacity;
	u32 step = max(capacity / STEPS, 1U);

	if (window->cost > window->last_cost)
		window->shrinking = !window->shrinking;
	window->last_cost = window->cost;
	window->cost = 0;
	window->countdown = PERIOD;

	if (window->shrinking)
		window->size -= min(step, window->size);
	else
		window->size += min(step, capacity - window->size);
}
