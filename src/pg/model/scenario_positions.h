/* A scenario's rows of td_position. They go with its fleet, and need no grant of their own. */
#ifndef TD_PG_SCENARIO_POSITIONS_H
#define TD_PG_SCENARIO_POSITIONS_H

extern void td_clear_positions(Datum scenario);
extern void td_copy_positions(Datum source, Datum target);

#endif
