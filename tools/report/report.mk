# Joins this folder into td-report: one script, which needs no other file once installed.
# The page's libraries go into it. A plain build fetches them if it can, and else goes on without.

REPORT_LIBRARIES = tools/report/libraries
REPORT_PARTS = $(wildcard $(addprefix tools/report/,*.sh sql/*.sql page/page.* page/*.js) $(REPORT_LIBRARIES)/*)

td-report: $(REPORT_PARTS) tools/report/join $(EXTENSION).control
	@tools/report/fetch-libraries --if-possible $(REPORT_LIBRARIES)
	@tools/report/join $(EXTVERSION) $(REPORT_LIBRARIES) > $@
	@chmod +x $@

.PHONY: report-libraries
report-libraries:
	@tools/report/fetch-libraries $(REPORT_LIBRARIES)
