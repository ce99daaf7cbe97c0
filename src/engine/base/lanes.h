/* The numbers that a kernel works on side by side: as many on every CPU, for the same results. */
#ifndef TD_LANES_H
#define TD_LANES_H

#define TD_LANES 8

static inline int
td_whole_lanes(int count)
{
	return (count + TD_LANES - 1) / TD_LANES * TD_LANES;
}

#endif
