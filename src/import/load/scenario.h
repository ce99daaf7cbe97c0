/* The scenario whose zones are used and added to. Trips with ids alone need no extension. */
#ifndef TD_IMPORT_SCENARIO_H
#define TD_IMPORT_SCENARIO_H

#include "import/load/db.h"

/* SQL for a name without its case and spacing, and for the id that a new one gets. */
#define NAME_KEY(name)                                                                             \
	"lower(btrim(regexp_replace(CASE WHEN getdatabaseencoding() = 'UTF8' THEN normalize("          \
	"regexp_replace(regexp_replace(" name ", E'[\\\\ufeff\\\\u200b]', '', 'g'), "                  \
	"E'[\\\\u00a0\\\\u2009\\\\u202f\\\\u3000]', ' ', 'g')) ELSE " name                             \
	" END, '[[:space:]]+', ' ', 'g')))"
#define ID_OF_KEY(key)                                                                             \
	"('x' || encode(substr(sha256(convert_to(" key ", 'UTF8')), 1, 6), 'hex'))::bit(48)::bigint"

typedef struct Scenario
{
	const char *schema; /* quoted */
	const char *name;
	bool keeps_shapes;
} Scenario;

typedef struct NamedZone
{
	int64_t id;
	bool is_ambiguous;
} NamedZone;

extern const Scenario *use_scenario(void);
extern void ensure_scenario(const char *time_zone);
extern NamedZone *find_named_zones(TextArray *names);
extern int64_t count_zones(void);

#endif
