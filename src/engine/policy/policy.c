#include "engine/policy/policy.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const TdPolicyKind *const kinds[] = {
	&td_policy_auto,  &td_policy_nearest,	   &td_policy_lookahead,
	&td_policy_h1,	  &td_policy_rollout,	   &td_policy_value,
	&td_policy_batch, &td_policy_nearest_idle, NULL};

/* The keys that every policy takes. They are numbered after its own. */
enum
{
	REASSIGN = TD_MAX_PARAMETERS,
	REPOSITION,
	EMPTY_COST,
	MAX_SACRIFICE,
	MAX_CHANGES,
	KEY_COUNT
};

static const TdParameter shared_keys[] = {
	{.name = "reassign"},
	{.name = "reposition"},
	{.name = "empty_cost", .fallback = 0.05, .least = 0, .most = 100},
	{.name = "max_sacrifice", .fallback = INFINITY, .least = 0, .most = 1440},
	{.name = "max_changes", .fallback = 3, .least = 0, .most = 100, .whole = true},
};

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
		append(
			hint, sizeof(hint),
			kinds[i + 1] == NULL
				? ". Each also takes reassign=on, reposition=on, empty_cost=0.05, max_sacrifice=10 and max_changes=3."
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

static bool
parse_switch(const Parser *parser, Word word)
{
	if (!word_is(word, "on") && !word_is(word, "off"))
		refuse(parser, "reassign and reposition are either on or off");
	return word_is(word, "on");
}

static const TdParameter *
key_numbered(const Parser *parser, int key)
{
	return key < TD_MAX_PARAMETERS ? &parser->policy.kind->parameters[key]
								   : &shared_keys[key - TD_MAX_PARAMETERS];
}

static double *
number_of(TdPolicy *policy, int key)
{
	switch (key)
	{
		case EMPTY_COST:
			return &policy->empty_cost;
		case MAX_SACRIFICE:
			return &policy->max_sacrifice;
		case MAX_CHANGES:
			return &policy->max_changes;
		default:
			return &policy->values[key];
	}
}

static void
parse_argument(Parser *parser, bool is_first)
{
	TdPolicy *policy = &parser->policy;
	Word word = take_word(parser);
	int key = 0;

	if (take(parser, '='))
	{
		while (key < KEY_COUNT && !word_is(word, key_numbered(parser, key)->name))
			key++;
		word = take_word(parser);
	}
	else if (!is_first)
		refuse(parser, "only its first argument can be given without key=");
	if (key == KEY_COUNT || key_numbered(parser, key)->name == NULL)
		refuse(parser, "it has no such argument");
	if (parser->given & (1U << key))
		refuse(parser, "an argument is given twice");
	parser->given |= 1U << key;
	if (key == REASSIGN || key == REPOSITION)
		*(key == REASSIGN ? &policy->reassigns : &policy->repositions) = parse_switch(parser, word);
	else
		*number_of(policy, key) = parse_number(parser, key_numbered(parser, key), word);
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

	for (int key = EMPTY_COST; key < KEY_COUNT; key++)
		*number_of(&parser.policy, key) = key_numbered(&parser, key)->fallback;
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
