#include "import/load/rejects.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/console/options.h"

static FILE *file;
static char *volatile draft_path;

static _Noreturn void
fail_to_write(void)
{
	fail("Give --rejects a file in a folder that you may write to.", "could not write %s: %s",
		 options.rejects, strerror(errno));
}

static void
check_is_no_input(const Paths *paths, const struct stat *rejects)
{
	struct stat input;

	for (int i = 0; i < paths->count; i++)
	{
		bool is_standard = strcmp(paths->items[i], "-") == 0;

		if ((is_standard ? fstat(STDIN_FILENO, &input) : stat(paths->items[i], &input)) == 0 &&
			input.st_dev == rejects->st_dev && input.st_ino == rejects->st_ino)
			usage_error("--rejects would overwrite %s, which is to be read", options.rejects);
	}
}

static FILE *
open_draft(void)
{
	char *path = td_copy_text(run_env, printed("%s.XXXXXX", options.rejects));
	mode_t mask = umask(0);
	int fd = mkstemp(path);

	umask(mask);
	if (fd < 0)
		return NULL;
	draft_path = path;
	return fchmod(fd, 0666 & ~mask) == 0 ? fdopen(fd, "w") : NULL;
}

/* A pipe, a device or a link is written as it stands. */
void
rejects_open(void)
{
	struct stat status;

	if (options.rejects == NULL)
		return;
	if (stat(options.rejects, &status) == 0 && S_ISREG(status.st_mode))
	{
		check_is_no_input(&options.ride_files, &status);
		check_is_no_input(&options.zone_files, &status);
		check_is_no_input(&options.matrix_files, &status);
	}
	file = lstat(options.rejects, &status) == 0 && !S_ISREG(status.st_mode)
			   ? fopen(options.rejects, "w")
			   : open_draft();
	if (file == NULL)
		fail_to_write();
	fputs("file,line,reason,row\n", file);
}

static void
put_quoted(Text text)
{
	putc('"', file);
	for (int i = 0; i < text.length; i++)
	{
		if (text.bytes[i] == '"')
			putc('"', file);
		putc(text.bytes[i] == SUBSTITUTE ? '?' : text.bytes[i], file);
	}
	putc('"', file);
}

void
rejects_add(const char *file_name, int64_t line, const char *reason, Text row)
{
	if (file == NULL)
		return;
	put_quoted(text_of(file_name));
	fprintf(file, ",%" PRId64 ",\"%s\",", line, reason);
	put_quoted(row);
	if (putc('\n', file) == EOF)
		fail_to_write();
}

/* Before the commit, so that a full disk undoes the import. */
void
rejects_close(void)
{
	if (file != NULL && (ferror(file) || fclose(file) != 0))
		fail_to_write();
	file = NULL;
}

void
rejects_publish(void)
{
	char *path = draft_path;

	draft_path = NULL;
	if (path != NULL && rename(path, options.rejects) != 0)
		warn(printed("The rows are in %s.", path), "could not write %s: %s", options.rejects,
			 strerror(errno));
}

/* It may be called by a signal's handler. */
void
rejects_discard(void)
{
	if (draft_path != NULL)
		unlink(draft_path);
}
