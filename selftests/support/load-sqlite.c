// SPDX-License-Identifier: GPL-2.0-only
/*
 * Two SQLite databases on ext4, one with a write-ahead log and one with a
 * rollback journal. A step is a transaction that adds a row, counts it, and
 * deletes an old one, so that the disk never fills.
 */
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "ext4.h"

#define ROWS_KEPT 200

/* A row's text, of up to two pages, from its id and the seed. */
#define BODY "printf('%%.*c', (id * 2654435761 + %u) %% 6000, char(65 + id %% 26)) || id"

static const char *const journal_modes[] = { "wal", "delete" };

/* A running sqlite3 program. */
struct session {
	FILE *questions;
	FILE *answers;
};

static struct session *start_session(const char *path)
{
	struct session *session = allocate_pages(sizeof(*session));
	int down[2], up[2];
	pid_t pid;

	if (pipe2(down, O_CLOEXEC) || pipe2(up, O_CLOEXEC))
		err(EXIT_BROKEN, "pipe");
	pid = fork();
	if (pid < 0)
		err(EXIT_BROKEN, "fork");
	if (!pid) {
		dup2(down[0], STDIN_FILENO);
		dup2(up[1], STDOUT_FILENO);
		execlp("sqlite3", "sqlite3", "-bail", "-init", "/dev/null", path, NULL);
		_exit(EXIT_BROKEN);
	}
	close(down[0]);
	close(up[1]);
	session->questions = fdopen(down[1], "w");
	session->answers = fdopen(up[0], "r");
	return session;
}

/* Waits until all statements so far have been carried out. */
static void await_session(struct session *session)
{
	char line[64];

	fputs("SELECT 'done';\n", session->questions);
	fflush(session->questions);
	do {
		if (!fgets(line, sizeof(line), session->answers))
			errx(EXIT_BROKEN, "sqlite3 has failed");
	} while (strcmp(line, "done\n"));
}

/* Below EXTRA, the deletion of a rollback journal is not synced, and a commit may be undone. */
static struct session *create_database(const struct actor *actor)
{
	const char *mode = journal_modes[actor->number];
	struct session *session;
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s.db", actor->target, mode);
	session = start_session(path);
	fprintf(session->questions,
		"PRAGMA synchronous = EXTRA; PRAGMA journal_mode = %s;\n"
		"PRAGMA wal_autocheckpoint = 20;\n"
		"BEGIN; CREATE TABLE item(id INTEGER PRIMARY KEY, body);\n"
		"CREATE INDEX by_body ON item(body);\n"
		"CREATE TABLE total(steps); INSERT INTO total VALUES (0); COMMIT;\n",
		mode);
	return session;
}

static bool sqlite_step(struct actor *actor)
{
	struct session *session = actor->state ?: create_database(actor);

	actor->state = session;
	fprintf(session->questions,
		"BEGIN; UPDATE total SET steps = steps + 1;\n"
		"INSERT INTO item SELECT id, " BODY " FROM (SELECT steps AS id FROM total);\n"
		"DELETE FROM item WHERE id <= %llu - %d; COMMIT;\n",
		(u32)actor->seed, actor->step, ROWS_KEPT);
	await_session(session);
	return true;
}

/* The rows must be exactly those of the last steps that the database has counted. */
static bool check_database(const struct wreck *wreck, u32 actor)
{
	const char *mode = journal_modes[actor];
	u64 owed = wreck->acknowledged[actor];
	char command[1024], rows[512] = "", answer[512] = "";
	FILE *output;

	if (owed)
		snprintf(rows, sizeof(rows),
			 "SELECT 'it ends at step ' || steps FROM total WHERE steps < %llu;"
			 "SELECT 'rows are missing' FROM total\n"
			 " WHERE min(steps, %d) != (SELECT count(*) FROM item);"
			 "SELECT 'row ' || id || ' is wrong' FROM item, total\n"
			 " WHERE id > steps OR id <= steps - %d OR body IS NOT " BODY ";",
			 owed, ROWS_KEPT, ROWS_KEPT, (u32)wreck->seed);
	snprintf(command, sizeof(command),
		 "sqlite3 -batch -init /dev/null %s/%s.db \"PRAGMA integrity_check; %s\" 2>&1",
		 EXT4_RECOVERED, mode, rows);

	output = popen(command, "r");
	if (!output || !fread(answer, 1, sizeof(answer) - 1, output))
		errx(EXIT_BROKEN, "sqlite3 gave no answer");
	if (pclose(output) || strcmp(answer, "ok\n"))
		return wrong("%s.db, with step %llu acknowledged: %s", mode, owed, answer);
	return true;
}

static bool sqlite_check(const struct wreck *wreck)
{
	return ext4_recover(wreck) && check_database(wreck, 0) && check_database(wreck, 1);
}

const struct load sqlite_load = {
	.name = "sqlite",
	.actors = ARRAY_SIZE(journal_modes),
	.bytes = EXT4_BYTES,
	.step = sqlite_step,
	.check = sqlite_check,
};
