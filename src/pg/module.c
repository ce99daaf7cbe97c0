/* Loading the library, and its one setting. */
#include "postgres.h"

#include "fmgr.h"
#include "utils/builtins.h"
#include "utils/guc.h"

#include "pg/live/changes.h"
#include "pg/model/image.h"
#include "pg/model/scenario.h"
#include "pg/support/catalog.h"

PG_MODULE_MAGIC;

#if PG_VERSION_NUM < 160000
extern void _PG_init(void);
#endif

void
_PG_init(void)
{
	DefineCustomStringVariable("taxidispatch.scenario", "The scenario used when none is named.",
							   NULL, &td_scenario_setting, "default", PGC_USERSET, 0, NULL, NULL,
							   NULL);
	MarkGUCPrefixReserved("taxidispatch");
	td_catalog_init();
	td_tokens_init();
	td_image_init();
	td_scenario_cache_init();
	td_changes_init();
}

PG_FUNCTION_INFO_V1(td_current_scenario);
Datum
td_current_scenario(PG_FUNCTION_ARGS)
{
	PG_RETURN_TEXT_P(cstring_to_text(td_scenario_setting));
}
