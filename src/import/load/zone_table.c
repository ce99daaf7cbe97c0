#include "import/load/zone_table.h"

#include "import/input/infer.h"
#include "import/load/tally.h"
#include "import/load/zone_list.h"
#include "import/parse/number.h"

static Reason
add_zone(ZoneList *list, const Row *row, char decimal_mark)
{
	LonLat centre;
	Reason flaw = read_point(row, ROLE_LON, decimal_mark, &centre);
	int64_t id;

	if (row->flaw != LOADED)
		return row->flaw;
	if (!read_whole_number(row->cells[ROLE_ZONE_ID], &id))
		return UNREADABLE_ZONE;
	if (flaw != LOADED && row->cells[ROLE_LON].length + row->cells[ROLE_LAT].length > 0)
		return flaw == MISSING_COORDINATES ? UNREADABLE_COORDINATES : flaw;
	return zone_list_add(list, id, row->cells[ROLE_NAME], centre);
}

void
load_zone_table(Table *table)
{
	const Survey *survey = survey_table(table);
	ZoneList list = {0};
	Row row;

	table_describe(table);

	char decimal_mark = infer_conventions(&table->heading, survey).decimal_mark;

	for (table_start(table, "converted", &row); table_next(table, &row);)
		tally_row(KIND_ZONES, table->input->source->name, &row,
				  add_zone(&list, &row, decimal_mark));
	tally_end_file(true);
	zone_list_store(&list, table->heading.columns.layout);
}
