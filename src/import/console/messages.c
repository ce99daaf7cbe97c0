#include "import/console/messages.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static const char *file_in_hand;
static bool shows_status;

/* A line on a terminal that the next output replaces. NULL clears it. */
void
show_status(const char *line)
{
	if (shows_status || line != NULL)
		fprintf(stderr, "\r%s\033[K", line != NULL ? line : "");
	shows_status = line != NULL;
}

/* What a file holds must not steer the terminal. */
static void __attribute__((format(printf, 3, 0)))
print_line(const char *level, const char *subject, const char *format, va_list arguments)
{
	char *message;
	char *line;

	show_status(NULL);
	if (vasprintf(&message, format, arguments) < 0 ||
		asprintf(&line, "td-import: %s%s%s%s", level, subject != NULL ? subject : "",
				 subject != NULL ? ": " : "", message) < 0)
		exit(EXIT_FAILURE);
	for (char *at = line; *at != '\0'; at++)
		*at = (unsigned char) *at < ' ' && *at != '\t' ? '?' : *at;
	fprintf(stderr, "%s\n", line);
	free(message);
	free(line);
}

#define PRINT_LINE(level, subject)                                                                 \
	do                                                                                             \
	{                                                                                              \
		va_list arguments;                                                                         \
                                                                                                   \
		va_start(arguments, format);                                                               \
		print_line(level, subject, format, arguments);                                             \
		va_end(arguments);                                                                         \
	} while (0)

void
say(const char *format, ...)
{
	PRINT_LINE("", NULL);
}

static void
give_hint(const char *hint)
{
	if (hint != NULL)
		say("hint: %s", hint);
}

void
warn(const char *hint, const char *format, ...)
{
	PRINT_LINE("warning: ", file_in_hand);
	give_hint(hint);
}

void
fail(const char *hint, const char *format, ...)
{
	PRINT_LINE("error: ", NULL);
	give_hint(hint);
	exit(EXIT_FAILURE);
}

void
usage_error(const char *format, ...)
{
	PRINT_LINE("error: ", NULL);
	give_hint("td-import --help lists the options.");
	exit(2);
}

void
speak_of(const char *file_name)
{
	file_in_hand = file_name;
}

void
note(const char *format, ...)
{
	PRINT_LINE("", file_in_hand);
}

void
refuse(const char *hint, const char *format, ...)
{
	PRINT_LINE("error: ", file_in_hand);
	give_hint(hint);
	exit(EXIT_FAILURE);
}

/* For an error that has more to say before the program ends. */
void
report_error(const char *format, ...)
{
	PRINT_LINE("error: ", file_in_hand);
}
