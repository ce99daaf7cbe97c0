/*
 * The one transaction of an import. Behind a pooler the connection is someone else's after it, so
 * nothing is set or made that outlasts it. Any error of the server ends the program.
 */
#ifndef TD_IMPORT_DB_H
#define TD_IMPORT_DB_H

#include <libpq-fe.h>

#include "import/parse/text.h"

#define PARAMETERS(...) LENGTH_OF(((const char *[]){__VA_ARGS__})), ((const char *[]){__VA_ARGS__})
#define NO_PARAMETERS 0, NULL

/* An array of text, written as PostgreSQL reads it. All zeroes is an empty one. */
typedef TD_LIST(char) TextArray;

extern PGconn *connection;

extern void db_begin(void);
extern void db_end(bool commits);
extern void db_cancel(void);
extern PGresult *db_checked(PGresult *result);
extern PGresult *db_query(const char *sql, int count, const char *const *parameters);
extern int64_t db_run(const char *sql, int count, const char *const *parameters);
extern const char *db_value(const char *sql, int count, const char *const *parameters);
extern int64_t db_integer(const PGresult *result, int row, int column);
extern double db_float(const PGresult *result, int row, int column);

extern void array_add(TextArray *array, const char *element);
extern void array_add_integer(TextArray *array, int64_t element);
extern void array_add_float(TextArray *array, double element);
extern const char *array_text(TextArray *array);

#endif
