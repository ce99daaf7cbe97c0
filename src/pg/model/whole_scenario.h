/* Deleting a scenario's rows. */
#ifndef TD_PG_WHOLE_SCENARIO_H
#define TD_PG_WHOLE_SCENARIO_H

#include "pg/support/query.h"

/* A TdQuery whose parameter is the scenario. */
#define TD_DELETE_SCENARIO_FROM(table)                                                             \
	{                                                                                              \
		"DELETE FROM @." table " WHERE scenario" EQ "$1", {TEXTOID}, .writes = true                \
	}

extern void td_erase_scenario(Datum scenario);

#endif
