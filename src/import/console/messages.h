/* What goes to standard error. An error ends the program, and with it the transaction. */
#ifndef TD_IMPORT_MESSAGES_H
#define TD_IMPORT_MESSAGES_H

#include <stdbool.h>

#define PRINTS(place) __attribute__((format(printf, place, (place) + 1)))

extern void say(const char *format, ...) PRINTS(1);
extern void warn(const char *hint, const char *format, ...) PRINTS(2);
extern _Noreturn void fail(const char *hint, const char *format, ...) PRINTS(2);
extern _Noreturn void usage_error(const char *format, ...) PRINTS(1);
extern void show_status(const char *line);

/* These name the file in hand. */
extern void speak_of(const char *file_name);
extern void note(const char *format, ...) PRINTS(1);
extern void report_error(const char *format, ...) PRINTS(1);
extern _Noreturn void refuse(const char *hint, const char *format, ...) PRINTS(2);

#endif
