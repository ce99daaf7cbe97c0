#include "engine/policy.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const TdPolicyKind *const kinds[] = {&td_policy_nearest, &td_policy_lookahead, &td_policy_h1,
											NULL};

#define BLANKS " \t\r\n"

typedef struct Word
{
	const char *start;
	int length;
} Word;

typedef struct Parser
{
	const TdEnv *env;
	const char *text;
	const char *rest;
	TdPolicy policy;
	unsigned given; /* a bit for each parameter */
} Parser;

static void
append(char *text, size_t size, const char *more)
{
	size_t used = strlen(text);

	(void) snprintf(text + used, size - used, "%s", more);
}

static _Noreturn void
refuse(const Parser *parser, const char *problem)
{
	char hint[400] = "The policies are ";

	for (int i = 0; kinds[i] != NULL; i++)
	{
		append(hint, sizeof(hint), kinds[i]->example);
		append(hint, sizeof(hint),
			   kinds[i + 1] == NULL	  ? "."
			   : kinds[i + 2] == NULL ? " and "
									  : ", ");
	}
	td_fail(parser->env, TD_FAULT_ARGUMENT, hint, "invalid policy \"%.200s\": %s", parser->text,
			problem);
}

static bool
take(Parser *parser, char mark)
{
	parser->rest += strspn(parser->rest, BLANKS);
	if (*parser->rest != mark)
		return false;
	if (mark != '\0')
		parser->rest++;
	return true;
}

static Word
take_word(Parser *parser)
{
	const char *start = parser->rest + strspn(parser->rest, BLANKS);

	parser->rest = start + strcspn(start, "(),=" BLANKS);
	return (Word){start, (int) (parser->rest - start)};
}

/* Letter case is ignored, in a way that no locale changes. */
static bool
word_is(Word word, const char *name)
{
	if (name == NULL || strlen(name) != (size_t) word.length)
		return false;
	for (int i = 0; i < word.length; i++)
	{
		int letter = (unsigned char) word.start[i];

		if ((letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter) != name[i])
			return false;
	}
	return true;
}

static double
parse_number(const Parser *parser, const TdParameter *parameter, Word word)
{
	char *end;
	double value = strtod(word.start, &end);

	if (word.length == 0 || end != word.start + word.length ||
		!(value >= parameter->least && value <= parameter->most) ||
		(parameter->whole && value != floor(value)))
	{
		char problem[200];

		(void) snprintf(problem, sizeof(problem), "%s must be a %snumber from %.15g to %.15g",
						parameter->name, parameter->whole ? "whole " : "", parameter->least,
						parameter->most);
		refuse(parser, problem);
	}
	return value;
}

static void
parse_argument(Parser *parser, bool is_first)
{
	const TdParameter *parameters = parser->policy.kind->parameters;
	Word word = take_word(parser);
	int index = 0;

	if (take(parser, '='))
	{
		while (index < TD_MAX_PARAMETERS && !word_is(word, parameters[index].name))
			index++;
		word = take_word(parser);
	}
	else if (!is_first)
		refuse(parser, "only its first argument can be given without key=");

	if (index == TD_MAX_PARAMETERS || parameters[index].name == NULL)
		refuse(parser, "it has no such argument");
	if (parser->given & (1U << index))
		refuse(parser, "an argument is given twice");
	parser->given |= 1U << index;
	parser->policy.values[index] = parse_number(parser, &parameters[index], word);
}

/* Reads `name` or `name(first, key=value, ...)`. */
TdPolicy
td_policy_parse(const TdEnv *env, const char *text)
{
	Parser parser = {.env = env, .text = text, .rest = text};
	Word name = take_word(&parser);

	for (int i = 0; kinds[i] != NULL; i++)
	{
		if (word_is(name, kinds[i]->name))
			parser.policy.kind = kinds[i];
	}
	if (parser.policy.kind == NULL)
		refuse(&parser, "no policy has this name");
	for (int i = 0; i < TD_MAX_PARAMETERS; i++)
		parser.policy.values[i] = parser.policy.kind->parameters[i].fallback;

	if (take(&parser, '(') && !take(&parser, ')'))
	{
		parse_argument(&parser, true);
		while (take(&parser, ','))
			parse_argument(&parser, false);
		if (!take(&parser, ')'))
			refuse(&parser, "a comma or a closing bracket is missing");
	}
	if (!take(&parser, '\0'))
		refuse(&parser, "there is text after its end");
	return parser.policy;
}
