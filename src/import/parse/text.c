#include "import/parse/text.h"

#include <stdlib.h>
#include <utf8proc.h>

/* Never cuts a character in two. */
Text
text_head(Text text, int most_bytes)
{
	if (text.length <= most_bytes)
		return text;
	text.length = most_bytes;
	while (text.length > 0 && (text.bytes[text.length] & 0xc0) == 0x80)
		text.length--;
	return text;
}

char *
text_copy(const TdEnv *env, Text text)
{
	char *copy = TD_NEW(env, char, text.length + 1);

	if (text.length > 0)
		memcpy(copy, text.bytes, text.length);
	return copy;
}

static char *
mapped(const TdEnv *env, Text text, utf8proc_option_t options)
{
	utf8proc_uint8_t *result = NULL;

	if (text.length == 0 || utf8proc_map((const utf8proc_uint8_t *) text.bytes, text.length,
										 &result, options | UTF8PROC_COMPOSE) < 0)
		return text_copy(env, text);

	char *copy = td_copy_text(env, (const char *) result);

	free(result);
	return copy;
}

/* With each accent joined to its letter, so that a name has one spelling. */
char *
text_composed(const TdEnv *env, Text text)
{
	return mapped(env, text, UTF8PROC_STABLE);
}

/* What is left of a header without case, spaces and punctuation. */
char *
text_key(const TdEnv *env, Text text)
{
	char *key = mapped(env, text, UTF8PROC_CASEFOLD | UTF8PROC_COMPAT | UTF8PROC_LUMP);
	char *end = key;

	for (const char *at = key; *at != '\0'; at++)
	{
		if (is_letter(*at) || is_digit(*at) || (*at & 0x80) != 0 || *at == SUBSTITUTE)
			*end++ = *at;
	}
	*end = '\0';
	return key;
}

static bool
starts_word(Text text, const char *word)
{
	for (int i = 0; i < text.length; i++)
	{
		if (word[i] == '\0' || lower_case_of(text.bytes[i]) != word[i])
			return false;
	}
	return true;
}

bool
text_is_word(Text text, const char *lower_case)
{
	return starts_word(text, lower_case) && lower_case[text.length] == '\0';
}

/* Its place among lower-case words that bars separate, or -1. */
int
text_find_word(Text text, const char *words)
{
	for (int place = 0;; place++)
	{
		int length = 0;

		while (words[length] != '|' && words[length] != '\0')
			length++;
		if (length == text.length && starts_word(text, words))
			return place;
		if (words[length] == '\0')
			return -1;
		words += length + 1;
	}
}

/* "Na" and "Nan" are names of places, so case counts. */
bool
text_means_missing(Text text)
{
	static const char *const spellings[] = {"NA",	"N/A", "n/a", "NaN",  "nan", "NULL",
											"null", "\\N", "NaT", "#N/A", "<NA>"};

	if (text.length < 2 || text.length > 4 || is_digit(text.bytes[0]))
		return false;
	for (int i = 0; i < LENGTH_OF(spellings); i++)
	{
		if (strncmp(spellings[i], text.bytes, text.length) == 0 &&
			(int) strlen(spellings[i]) == text.length)
			return true;
	}
	return false;
}
