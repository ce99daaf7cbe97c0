#include "import/load/copy.h"

#include <math.h>

#include "import/console/memory.h"
#include "import/load/db.h"

#define SEND_AT_BYTES (60 << 10)

/* A row has a few numbers and at most one name, so it fits in what is left. */
static char buffer[SEND_AT_BYTES + (16 << 10)];
static int used;

static inline void
put(uint64_t value, int bytes)
{
	uint64_t highest_first = value << (64 - 8 * bytes);

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
	highest_first = __builtin_bswap64(highest_first);
#endif
	memcpy(buffer + used, &highest_first, sizeof(highest_first));
	used += bytes;
}

static void
send_buffer(void)
{
	if (PQputCopyData(connection, buffer, used) != 1)
		db_checked(NULL);
	used = 0;
}

void
copy_begin(const char *table_and_columns)
{
	static const char signature[19] = "PGCOPY\n\377\r\n";

	db_run(printed("COPY %s FROM STDIN (FORMAT binary)", table_and_columns), NO_PARAMETERS);
	memcpy(buffer, signature, sizeof(signature));
	used = sizeof(signature);
}

void
copy_row(int column_count)
{
	if (used >= SEND_AT_BYTES)
		send_buffer();
	put(column_count, 2);
}

void
copy_null(void)
{
	put(UINT32_MAX, 4);
}

void
copy_int32(int32_t value)
{
	put(4, 4);
	put((uint32_t) value, 4);
}

void
copy_int64(int64_t value)
{
	put(8, 4);
	put((uint64_t) value, 8);
}

/* NaN is NULL. */
void
copy_float(double value)
{
	int64_t bits;

	memcpy(&bits, &value, sizeof(bits));
	if (isnan(value))
		copy_null();
	else
		copy_int64(bits);
}

/* Empty text is NULL. */
void
copy_text(Text value)
{
	if (value.length == 0)
	{
		copy_null();
		return;
	}
	put(value.length, 4);
	memcpy(buffer + used, value.bytes, value.length);
	used += value.length;
}

void
copy_end(void)
{
	put(UINT16_MAX, 2);
	send_buffer();
	if (PQputCopyEnd(connection, NULL) != 1)
		db_checked(NULL);
	for (PGresult *result; (result = PQgetResult(connection)) != NULL;)
		PQclear(db_checked(result));
}
