#include "import/input/parquet.h"

#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "import/console/memory.h"
#include "import/console/messages.h"

#define NOT_FOUND_STATUS 127

#ifdef __APPLE__
#define LIBRARY "libduckdb.dylib"
#else
#define LIBRARY "libduckdb.so"
#endif

/* DuckDB is optional, so its header is not at hand. This is more room than a duckdb_result takes.
 */
typedef struct DuckResult
{
	void *words[32];
} DuckResult;

/* Returns only if there is no such library. */
static void
run_library(const char *path, const char *sql)
{
	void *library = dlopen(path, RTLD_NOW);

	if (library == NULL)
		return;

	int (*open_database)(const char *, void **) = dlsym(library, "duckdb_open");
	int (*connect)(void *, void **) = dlsym(library, "duckdb_connect");
	int (*query)(void *, const char *, DuckResult *) = dlsym(library, "duckdb_query");
	const char *(*error_of)(DuckResult *) = dlsym(library, "duckdb_result_error");
	void *database;
	void *connection;
	DuckResult result;

	if (open_database == NULL || connect == NULL || query == NULL || error_of == NULL)
		return;
	if (open_database(NULL, &database) != 0 || connect(database, &connection) != 0)
		_exit(EXIT_FAILURE);
	if (query(connection, sql, &result) == 0)
		_exit(EXIT_SUCCESS);
	fputs(error_of(&result), stderr);
	_exit(EXIT_FAILURE);
}

static _Noreturn void
run_duckdb(const char *sql)
{
	const char *chosen = getenv("TD_DUCKDB");
	bool is_chosen = chosen != NULL && chosen[0] != '\0';

	signal(SIGINT, SIG_DFL);
	signal(SIGTERM, SIG_DFL);
	signal(SIGHUP, SIG_DFL);
	setenv("TZ", "UTC", 1);
	run_library(is_chosen ? chosen : LIBRARY, sql);
	execlp(is_chosen ? chosen : "duckdb", "duckdb", "-init", "/dev/null", "-bail", "-c", sql, NULL);
	_exit(NOT_FOUND_STATUS);
}

/* Columns that are not wanted are left empty, so that the others keep their places. */
static const char *
select_list(const Header *header, const Columns *wanted)
{
	const char *list = NULL;

	for (int place = 0; place < header->count; place++)
	{
		char *name = td_copy_text(file_env, header->names[place]);

		for (char *quote; (quote = strchr(name, '"')) != NULL;)
			*quote = '\'';
		list = joined(list, ", ",
					  printed("%s AS \"%s\"",
							  role_at(wanted, place) < 0 ? "NULL" : printed("#%d", place + 1),
							  name[0] != '\0' ? name : " "));
	}
	return list;
}

static void
check_outcome(Parquet *parquet)
{
	char cause[400] = "";
	int status = 0;

	(void) read_descriptor(&parquet->errors_fd, cause, sizeof(cause) - 1);
	close(parquet->errors_fd);
	waitpid(parquet->child, &status, 0);
	parquet->child = 0;
	if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_FOUND_STATUS)
		fail("Install DuckDB from https://duckdb.org/install, so that the command duckdb is on the "
			 "PATH, or set TD_DUCKDB to the path of that command or of " LIBRARY ".",
			 "%s is Parquet, which is read through duckdb, and that was not found%s",
			 parquet->csv.name, getenv("TD_DUCKDB") != NULL ? " at TD_DUCKDB" : "");
	if (status != 0)
		fail("Fetch or export it again.", "%s is Parquet, but duckdb could not read it: %.*s",
			 parquet->csv.name, (int) strcspn(cause, "\n"), cause);
}

static size_t
produce_rows(void *state, char *buffer, size_t room)
{
	Parquet *parquet = state;
	size_t count = read_descriptor(&parquet->rows_fd, buffer, room);

	if (count == 0)
		check_outcome(parquet);
	return count;
}

/*
 * Without a header it gives only that and a first row. The file goes by its descriptor, as DuckDB
 * would take some names for patterns or addresses.
 */
void
parquet_open(Parquet *parquet, Source *file, const Header *header, const Columns *wanted)
{
	const char *sql = printed(
		"SET autoinstall_known_extensions = false; SET threads = 1; "
		"COPY (SELECT %s FROM read_parquet('/dev/fd/%d') %s) TO '/dev/stdout' (FORMAT csv, HEADER)",
		header == NULL || wanted == NULL ? "*" : select_list(header, wanted), file->fd,
		header == NULL ? "LIMIT 1" : "");
	int rows[2];
	int errors[2];

	file->consumed += source_whole_size(file);
	if (pipe(rows) != 0 || pipe(errors) != 0 || (parquet->child = fork()) < 0)
		refuse(NULL, "could not start duckdb: %s", strerror(errno));
	if (parquet->child == 0)
	{
		dup2(rows[1], STDOUT_FILENO);
		dup2(errors[1], STDERR_FILENO);
		close(rows[0]);
		close(errors[0]);
		run_duckdb(sql);
	}
	close(rows[1]);
	close(errors[1]);
	parquet->rows_fd = rows[0];
	parquet->errors_fd = errors[0];
	source_derive(&parquet->csv, file, file->name, produce_rows, parquet);
}

void
parquet_close(Parquet *parquet)
{
	if (parquet->child != 0)
	{
		kill(parquet->child, SIGKILL);
		waitpid(parquet->child, NULL, 0);
		close(parquet->errors_fd);
	}
	close(parquet->rows_fd);
	source_close(&parquet->csv);
}
