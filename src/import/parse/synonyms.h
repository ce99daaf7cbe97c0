/* The usual other names of each role, and of a place that is not known. */
#ifndef TD_IMPORT_SYNONYMS_H
#define TD_IMPORT_SYNONYMS_H

#include "import/parse/roles.h"

typedef struct Synonym
{
	const RoleWord *as; /* NULL if the header is none for the role */
	int rank;			/* the lower, the likelier */
} Synonym;

extern Synonym find_synonym(Kind kind, Role role, Text name, Text key);
extern bool names_no_place(Text name);

#endif
