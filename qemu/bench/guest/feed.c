// SPDX-License-Identifier: GPL-2.0-only
/*
 * feed KIND COUNT SECONDS: prints COUNT batches of input for a real program, one every SECONDS.
 *
 * The input is seeded. Readings wander and identifiers are random, so that it compresses no better
 * than a real server's would.
 */
#include <err.h>
#include <time.h>

#include "lib/random.h"

#define EPOCH 1700000000
#define SENSORS 100
#define ROWS_PER_COMMIT 10
#define RRD_FILES 60

static u64 random_state;
static time_t now = EPOCH;

static u32 below(u32 limit)
{
	return cflru_random_below(&random_state, limit);
}

static double reading(u32 sensor)
{
	static double drift[SENSORS];

	drift[sensor] += (below(2000001) - 1e6) / 1e6;
	return 20 + 7 * sensor + drift[sensor];
}

/* Each new state of a sensor links to its last one, which is updated. */
static void add_states(u32 batch)
{
	static u32 latest[SENSORS];

	puts("BEGIN;");
	for (u32 row = 0; row < ROWS_PER_COMMIT; row++) {
		u32 sensor = below(SENSORS), id = batch * ROWS_PER_COMMIT + row + 1;
		double at = (double)now + (row + below(1000000) / 1e6) / 2;
		u32 context = below(1 << 16);

		printf("INSERT INTO states VALUES (%u, %u, '%.2f', %.6f, NULL, %u, %u, ", id,
		       sensor, reading(sensor), at, latest[sensor], sensor);
		printf("x'%012llx%04x%016llx');\n", (u64)(at * 1000), context,
		       cflru_random(&random_state));
		printf("UPDATE states SET reported = %.6f WHERE id = %u;\n", at, latest[sensor]);
		latest[sensor] = id;
	}
	puts("COMMIT;");
}

static void add_reading(u32 batch)
{
	u32 sensor = below(50);

	printf("BEGIN; INSERT INTO readings VALUES (%u, %u, printf('%%100d', %u));\n", sensor,
	       batch, below(1 << 15));
	printf("UPDATE sensors SET latest = %u WHERE id = %u; COMMIT;\n", batch, sensor);
}

static void rrd_updates(u32 batch __always_unused)
{
	for (u32 file = 0; file < RRD_FILES; file++)
		printf("update %u.rrd %lld:%f\n", file, (long long)now, reading(file));
}

static void message(u32 batch)
{
	u32 host = below(254) + 1, port = 32768 + below(28000), sensor = below(SENSORS);

	switch (below(4)) {
	case 0:
		printf("Accepted publickey for pi from 192.168.1.%u port %u ssh2\n", host, port);
		break;
	case 1:
		printf("New client connected from 192.168.1.%u:%u as auto-%016llX\n", host, port,
		       cflru_random(&random_state));
		break;
	case 2:
		printf("Sensor %u reports %.3f, link quality %u\n", sensor, reading(sensor), host);
		break;
	default:
		printf("Started session-%u.scope - Session %u of User pi.\n", batch, batch);
	}
}

static void syslog_line(u32 batch)
{
	char date[sizeof("2000-01-01T00:00:00")];

	strftime(date, sizeof(date), "%FT%T", gmtime(&now));
	printf("%s.%06u+00:00 board daemon[%u]: ", date, below(1000000), 400 + batch / 8);
	message(batch);
}

static const struct kind {
	const char *name;
	void (*print)(u32 batch);
} kinds[] = {
	{ "states", add_states }, { "readings", add_reading }, { "rrd", rrd_updates },
	{ "messages", message },  { "syslog", syslog_line },
};

static u32 parse_u32(const char *text)
{
	char *end;
	unsigned long value = strtoul(text, &end, 10);

	if (end == text || *end || value > U32_MAX)
		errx(EXIT_FAILURE, "'%s' is no number", text);
	return value;
}

static void feed(const struct kind *kind, u32 count, u32 period)
{
	struct timespec due;

	/* No two programs get the same numbers. */
	random_state = kind - kinds;
	clock_gettime(CLOCK_MONOTONIC, &due);
	for (u32 batch = 0; batch < count; batch++) {
		kind->print(batch);
		if (fflush(stdout))
			err(EXIT_FAILURE, "write");
		now += period;
		due.tv_sec += period;
		if (period)
			clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
	}
}

int main(int argc, char **argv)
{
	for (size_t i = 0; argc == 4 && i < ARRAY_SIZE(kinds); i++) {
		if (!strcmp(argv[1], kinds[i].name)) {
			feed(&kinds[i], parse_u32(argv[2]), parse_u32(argv[3]));
			return 0;
		}
	}
	errx(EXIT_FAILURE, "usage: feed states|readings|rrd|messages|syslog COUNT SECONDS");
}
