/* Which column stands for which role. */
#ifndef TD_IMPORT_COLUMNS_H
#define TD_IMPORT_COLUMNS_H

#include "import/parse/layouts.h"

#define MAX_COLUMNS 2000

typedef struct Header
{
	int count;
	char **names;
	char **keys;
} Header;

typedef enum FoundBy
{
	FOUND_BY_NOTHING,
	FOUND_BY_SYNONYM,
	FOUND_BY_LAYOUT,
	FOUND_BY_NUMBER,
	FOUND_BY_MAP,
} FoundBy;

typedef struct Column
{
	FoundBy found_by;
	const RoleWord *as;
	int place;
	int twin; /* another place with the same header, or -1 */
} Column;

typedef struct Columns
{
	Kind kind;
	const Layout *layout;
	unsigned roles;
	Column of[ROLE_COUNT];
} Columns;

extern int column_number(const Mapping *mapping);
extern Columns match_columns(const TdEnv *env, Kind kind, const Header *header, const Map *map);
extern void drop_roles(Columns *columns, unsigned roles);
extern unsigned missing_roles(const Columns *columns);
extern int role_at(const Columns *columns, int place);

static inline bool
has_roles(const Columns *columns, unsigned roles)
{
	return (columns->roles & roles) == roles;
}

#endif
