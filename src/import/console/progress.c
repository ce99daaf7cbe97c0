#include "import/console/progress.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "import/console/messages.h"
#include "import/console/options.h"

#define BAR_WIDTH 24

bool
progress_prints_lines(void)
{
	return !options.is_quiet && !isatty(STDERR_FILENO);
}

static void
draw_bar(Progress progress)
{
	struct winsize window = {0};
	char bar[BAR_WIDTH + 10] = "";
	char line[200];
	int columns = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0
					  ? TD_MIN(window.ws_col, sizeof(line))
					  : 80;

	if (!isnan(progress.share))
	{
		double share = fmin(progress.share, 1);

		snprintf(bar, sizeof(bar), "[%-*.*s] %3.0f%% ", BAR_WIDTH, (int) (share * BAR_WIDTH),
				 "########################", share * 100);
	}
	snprintf(line, columns, "%s%s %" PRId64 " lines of %s", bar, progress.verb, progress.lines,
			 progress.file_name);
	for (char *at = line; *at != '\0'; at++)
		*at = *at >= ' ' && *at <= '~' ? *at : '?';
	show_status(line);
}

void
show_progress(Progress progress)
{
	if (options.is_quiet)
		return;
	if (!progress_prints_lines())
		draw_bar(progress);
	else if (progress.all_lines == 0)
		note("%s %" PRId64 " lines", progress.verb, progress.lines);
	else
		note("%s %" PRId64 " of %" PRId64 " lines", progress.verb, progress.lines,
			 TD_MAX(progress.lines, progress.all_lines));
}
