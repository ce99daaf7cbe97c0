#include "import/load/db.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"

PGconn *connection;
static PGcancel *canceller;

static _Noreturn void
fail_as_libpq_says(void)
{
	const char *message = PQerrorMessage(connection);
	int length = (int) strcspn(message, "\n");

	fail("Check --dbname and the PG* variables, and that the server is running.", "%.*s", length,
		 message);
}

static void
connect_with(const char *password)
{
	const char *keys[] = {"password", "fallback_application_name", "dbname", "client_encoding",
						  NULL};
	const char *values[] = {password, "td-import", options.dbname, "UTF8", NULL};

	PQfinish(connection);
	connection = PQconnectdbParams(keys, values, true);
}

void
db_begin(void)
{
	connect_with(NULL);
	if (PQstatus(connection) == CONNECTION_BAD && PQconnectionNeedsPassword(connection) &&
		isatty(STDERR_FILENO))
		connect_with(getpass("Password: "));
	if (PQstatus(connection) == CONNECTION_BAD)
		fail_as_libpq_says();
	canceller = PQgetCancel(connection);
	db_run("BEGIN", NO_PARAMETERS);
}

void
db_end(bool commits)
{
	db_run(commits ? "COMMIT" : "ROLLBACK", NO_PARAMETERS);

	PGcancel *used = canceller;

	canceller = NULL;
	PQfreeCancel(used);
	PQfinish(connection);
}

/* It may be called by a signal's handler. */
void
db_cancel(void)
{
	char error[256];

	if (canceller != NULL)
		PQcancel(canceller, error, sizeof(error));
}

PGresult *
db_checked(PGresult *result)
{
	ExecStatusType status = PQresultStatus(result);

	if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK || status == PGRES_COPY_IN)
		return result;

	const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
	const char *detail = PQresultErrorField(result, PG_DIAG_MESSAGE_DETAIL);
	const char *hint = PQresultErrorField(result, PG_DIAG_MESSAGE_HINT);

	if (message == NULL)
		fail_as_libpq_says();
	say("error: %s (SQLSTATE %s)", message, PQresultErrorField(result, PG_DIAG_SQLSTATE));
	if (detail != NULL)
		say("detail: %s", detail);
	if (hint != NULL)
		say("hint: %s", hint);
	exit(EXIT_FAILURE);
}

PGresult *
db_query(const char *sql, int count, const char *const *parameters)
{
	return db_checked(PQexecParams(connection, sql, count, NULL, parameters, NULL, NULL, 0));
}

/* Returns how many rows it touched. */
int64_t
db_run(const char *sql, int count, const char *const *parameters)
{
	PGresult *result = db_query(sql, count, parameters);
	int64_t rows = strtoll(PQcmdTuples(result), NULL, 10);

	PQclear(result);
	return rows;
}

/* The first value, which lasts as long as the file in hand, or NULL. */
const char *
db_value(const char *sql, int count, const char *const *parameters)
{
	PGresult *result = db_query(sql, count, parameters);
	const char *value = PQntuples(result) == 0 || PQgetisnull(result, 0, 0)
							? NULL
							: td_copy_text(file_env, PQgetvalue(result, 0, 0));

	PQclear(result);
	return value;
}

int64_t
db_integer(const PGresult *result, int row, int column)
{
	return strtoll(PQgetvalue(result, row, column), NULL, 10);
}

/* NaN for NULL. */
double
db_float(const PGresult *result, int row, int column)
{
	return PQgetisnull(result, row, column) ? NAN : strtod(PQgetvalue(result, row, column), NULL);
}

static void
put(TextArray *array, char c)
{
	*TD_APPEND(file_env, *array) = c;
}

void
array_add(TextArray *array, const char *element)
{
	put(array, array->count == 0 ? '{' : ',');
	if (element != NULL)
		put(array, '"');
	for (const char *at = element != NULL ? element : "NULL"; *at != '\0'; at++)
	{
		if (*at == '"' || *at == '\\')
			put(array, '\\');
		put(array, *at);
	}
	if (element != NULL)
		put(array, '"');
}

void
array_add_integer(TextArray *array, int64_t element)
{
	char text[24];

	snprintf(text, sizeof(text), "%" PRId64, element);
	array_add(array, text);
}

/* NaN is NULL. */
void
array_add_float(TextArray *array, double element)
{
	char text[32];

	snprintf(text, sizeof(text), "%.17g", element);
	array_add(array, isnan(element) ? NULL : text);
}

const char *
array_text(TextArray *array)
{
	return array->count == 0 ? "{}" : printed("%.*s}", array->count, array->items);
}
