# Joins this folder into td-plot: one script, which needs no other file once installed.

PLOT_SHELL = $(addprefix tools/plot/,options.sh queries.sh drawings.sh main.sh)

td-plot: $(PLOT_SHELL) tools/plot/plot.mk $(EXTENSION).control
	@{ printf '%s\n' '#!/usr/bin/env bash' '# Made from tools/plot: edit the files there.' \
		'VERSION=$(EXTVERSION)' && cat $(PLOT_SHELL); } > $@
	@chmod +x $@
