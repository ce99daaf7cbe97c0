/* A bar on a terminal, and elsewhere a line now and then. */
#ifndef TD_IMPORT_PROGRESS_H
#define TD_IMPORT_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

#define PROGRESS_LINES 100000

typedef struct Progress
{
	const char *file_name;
	const char *verb;
	int64_t lines;
	int64_t all_lines; /* 0 if not known */
	double share;	   /* NaN if not known */
} Progress;

extern bool progress_prints_lines(void);
extern void show_progress(Progress progress);

#endif
