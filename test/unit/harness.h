/* A host for the engine without PostgreSQL, and TAP output. */
#ifndef TD_TEST_HARNESS_H
#define TD_TEST_HARNESS_H

#include <setjmp.h>

#include "engine/base/clock.h"
#include "engine/base/random.h"

extern const TdEnv test_env;

/* While set, an engine error or a stop jumps here instead of ending the test. */
extern jmp_buf *test_catcher;
extern char test_last_error[512];
extern long test_polls_until_stop; /* 0: never */

extern void test_release_all(void);
extern long test_live_blocks(void);
extern void check(bool passed, const char *format, ...) __attribute__((format(printf, 2, 3)));
extern int test_done(void);

/* UTC, except that it is an hour ahead on every other stretch of `period`; 0 for never. */
extern TdClock test_clock(const TdTime *period);

/* A Monday at 00:00 UTC. */
#define TEST_MONDAY (8766 * TD_DAY)

static inline int
test_below(TdRandom *random, int bound)
{
	return (int) (td_random_uniform(random) * bound);
}

#endif
