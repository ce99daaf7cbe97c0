/* Ranks: zones whose idle taxis are served in the order of their arrival. */
#ifndef TD_RANK_H
#define TD_RANK_H

#include "engine/fleet/search.h"
#include "engine/fleet/track.h"

extern TdTime td_ranked_since(const TdFleet *fleet, int taxi);
extern bool td_stands_in_rank(const TdModel *model, const TdFleet *fleet, int taxi, TdTime now);
extern bool td_head_of_rank(const TdSearch *search, int zone, TdOffer *head);

#endif
