# Joins this folder into td-import: one script, which needs no other file once installed.

IMPORT_SHELL = $(addprefix tools/import/,options.sh decode.sh main.sh)
IMPORT_SQL = $(addprefix tools/import/,$(addsuffix .sql, \
	state layouts fields header numbers times places zones trips target run))

td-import: $(IMPORT_SHELL) $(IMPORT_SQL) tools/import/import.mk $(EXTENSION).control
	@{ printf '%s\n' '#!/usr/bin/env bash' '# Made from tools/import: edit the files there.' \
		'VERSION=$(EXTVERSION)' 'definitions() {' "cat <<'END_OF_SQL'" && \
		cat $(IMPORT_SQL) && printf '%s\n' END_OF_SQL '}' && cat $(IMPORT_SHELL); } > $@
	@chmod +x $@
