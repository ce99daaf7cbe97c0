#include "postgres.h"

#include "utils/varlena.h"

#include "pg/support/column_list.h"

/* Their positions in the layout. */
const int *
td_positions_of(TdColumnList *columns)
{
	const TdColumnLayout *layout = td_layout[columns->table].columns;
	List *names;

	if (columns->count > 0)
		return columns->positions;
	(void) SplitIdentifierString(pstrdup(columns->names), ',', &names);
	for (int i = 0; i < list_length(names); i++)
	{
		int position = 0;

		while (layout[position].name != NULL &&
			   strcmp(layout[position].name, list_nth(names, i)) != 0)
			position++;
		if (layout[position].name == NULL)
			elog(ERROR, "the layout has no column %s", (char *) list_nth(names, i));
		columns->positions[i] = position;
	}
	columns->count = list_length(names);
	return columns->positions;
}
