/* A stretch of someone else's bytes. */
#ifndef TD_IMPORT_TEXT_H
#define TD_IMPORT_TEXT_H

#include <string.h>

#include "engine/base/env.h"

#define LENGTH_OF(array) ((int) (sizeof(array) / sizeof(*(array))))

/* Stands for each byte of an unknown code page. */
#define SUBSTITUTE '\x1a'

/* A missing value is empty. */
typedef struct Text
{
	const char *bytes;
	int length;
} Text;

/* The arguments for "%.*s": a value as messages quote it. */
#define SHOWN(text) text_head(text, 60).length, (text).bytes

extern Text text_head(Text text, int most_bytes);
extern char *text_copy(const TdEnv *env, Text text);
extern char *text_key(const TdEnv *env, Text text);
extern char *text_composed(const TdEnv *env, Text text);
extern bool text_is_word(Text text, const char *lower_case);
extern int text_find_word(Text text, const char *words);
extern bool text_means_missing(Text text);

static inline Text
text_of(const char *string)
{
	return (Text){string, (int) strlen(string)};
}

static inline bool
is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline char
lower_case_of(char c)
{
	return c >= 'A' && c <= 'Z' ? (char) (c + 'a' - 'A') : c;
}

static inline bool
is_letter(char c)
{
	return lower_case_of(c) >= 'a' && lower_case_of(c) <= 'z';
}

static inline bool
text_has(Text text, char c)
{
	return text.length > 0 && memchr(text.bytes, c, text.length) != NULL;
}

static inline Text
text_from(Text text, int start)
{
	return (Text){text.bytes + start, text.length - start};
}

static inline Text
text_trimmed(Text text)
{
	while (text.length > 0 && (text.bytes[0] == ' ' || text.bytes[0] == '\t'))
		text = text_from(text, 1);
	while (text.length > 0 &&
		   (text.bytes[text.length - 1] == ' ' || text.bytes[text.length - 1] == '\t'))
		text.length--;
	return text;
}

#endif
