# Joins this folder into td-report: one script, which needs no other file once installed.
# The page's libraries go into it. A plain build fetches them if it can, and else goes on without.

REPORT_LIBRARIES = tools/report/libraries
REPORT_PARTS = $(wildcard $(addprefix tools/report/,*.sh sql/*.sql page/page.* page/*.js) $(REPORT_LIBRARIES)/*)

TRY_LIBRARIES = $(if $(wildcard $(REPORT_LIBRARIES)/package-lock.json),,try-report-libraries)

td-report: $(REPORT_PARTS) $(TRY_LIBRARIES) tools/report/join $(EXTENSION).control
	@tools/report/join $(EXTVERSION) $(REPORT_LIBRARIES) > $@
	@chmod +x $@

.PHONY: report-libraries try-report-libraries
try-report-libraries:
	@tools/report/fetch-libraries --if-possible $(REPORT_LIBRARIES)

report-libraries:
	@tools/report/fetch-libraries $(REPORT_LIBRARIES)
