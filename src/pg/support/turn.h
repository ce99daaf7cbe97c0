/* Calls that replace a part of a scenario with the rows of a query take turns. */
#ifndef TD_PG_TURN_H
#define TD_PG_TURN_H

#define TD_TURN_FLEET "td_sync_fleet"
#define TD_TURN_TRAVEL_TIMES "td_fit"

extern void td_take_turn(const char *turn, Datum scenario);

#endif
