/* The text form of policies: cases by hand, then texts that are generated and damaged. */
#include <stdio.h>
#include <string.h>

#include "engine/policy/policy.h"
#include "harness.h"

#define TEXT_SIZE 400
#define COUNT_OF(array) ((int) (sizeof(array) / sizeof((array)[0])))

typedef struct Case
{
	const char *text;
	TdPolicy policy;
} Case;

static bool
parses(const char *text, TdPolicy *policy)
{
	jmp_buf catcher;
	volatile bool accepted = false;

	test_catcher = &catcher;
	if (setjmp(catcher) == 0)
	{
		*policy = td_policy_parse(&test_env, text);
		accepted = true;
	}
	test_catcher = NULL;
	return accepted;
}

static bool
reads_as(const char *text, TdPolicy expected)
{
	TdPolicy found;

	return parses(text, &found) && found.kind == expected.kind &&
		   found.values[0] == expected.values[0] && found.reassigns == expected.reassigns &&
		   found.repositions == expected.repositions && found.empty_cost == expected.empty_cost;
}

static const Case accepted[] = {
	{"auto", {&td_policy_auto, {0}, false, false, 0.05}},
	{" Value ( ) ", {&td_policy_value, {0}, false, false, 0.05}},
	{"auto(reassign=on)", {&td_policy_auto, {0}, true, false, 0.05}},
	{"AUTO(Reposition = ON,\n\treassign=off)", {&td_policy_auto, {0}, false, true, 0.05}},
	{"nearest(empty_cost=0)", {&td_policy_nearest, {0}, false, false, 0}},
	{"rollout", {&td_policy_rollout, {160000}, false, false, 0.05}},
	{"rollout(1e9)", {&td_policy_rollout, {1e9}, false, false, 0.05}},
	{"rollout(reassign=on, operations=1000)", {&td_policy_rollout, {1000}, true, false, 0.05}},
	{"batch", {&td_policy_batch, {10}, false, false, 0.05}},
	{"batch(0.5, empty_cost=100)", {&td_policy_batch, {0.5}, false, false, 100}},
	{"h1(reposition=on)", {&td_policy_h1, {0.7}, false, true, 0.05}},
	{"lookahead(3, reassign=on, reposition=on)", {&td_policy_lookahead, {3}, true, true, 0.05}},
};

static void
test_by_hand(void)
{
	static const char *const refused[][2] = {
		{"", "no policy has this name"},
		{"automatic", "no policy has this name"},
		{"auto(1)", "no such argument"},
		{"auto(reassign)", "no such argument"},
		{"auto(=on)", "no such argument"},
		{"value(soon=1)", "no such argument"},
		{"auto(reassign=1)", "either on or off"},
		{"auto(reposition=)", "either on or off"},
		{"auto(reassign=on, reassign=on)", "given twice"},
		{"batch(1, soon=1)", "given twice"},
		{"batch(reassign=on, 1)", "only its first argument"},
		{"batch(1,)", "only its first argument"},
		{"auto(reassign=on reposition=on)", "a comma or a closing bracket"},
		{"batch(1", "a comma or a closing bracket"},
		{"auto reassign=on", "text after its end"},
		{"batch(1))", "text after its end"},
		{"batch(-1)", "soon must be a number from 0 to 1440"},
		{"batch(1441)", "soon must be a number from 0 to 1440"},
		{"batch(5min)", "soon must be a number"},
		{"rollout(999)", "operations must be a whole number from 1000 to 1000000000"},
		{"rollout(1000.5)", "operations must be a whole number"},
		{"rollout(inf)", "operations must be a whole number"},
		{"auto(empty_cost=nan)", "empty_cost must be a number from 0 to 100"},
		{"auto(empty_cost=)", "empty_cost must be a number"},
	};
	TdPolicy policy;

	for (int i = 0; i < COUNT_OF(accepted); i++)
		check(reads_as(accepted[i].text, accepted[i].policy), "a policy of the kind %s is read",
			  accepted[i].policy.kind->name);
	for (int i = 0; i < COUNT_OF(refused); i++)
		check(!parses(refused[i][0], &policy) && strstr(test_last_error, refused[i][1]) != NULL,
			  "\"%s\": %s", refused[i][0], refused[i][1]);
	check(strstr(test_last_error, "nearest_idle. Each also takes") != NULL &&
			  strstr(test_last_error, "max_changes=3.") != NULL,
		  "the hint is not cut short");
}

/* With the keys in any order, letters in either case, and blanks around the marks. */
static void
write_policy(TdRandom *random, TdPolicy policy, char *text)
{
	char keys[3][40];
	char first[60] = "";
	char plain[TEXT_SIZE];
	const char *name = policy.kind->parameters[0].name;
	int turn = test_below(random, 3);

	(void) snprintf(keys[0], sizeof(keys[0]), "reassign=%s", policy.reassigns ? "on" : "off");
	(void) snprintf(keys[1], sizeof(keys[1]), "reposition=%s", policy.repositions ? "on" : "off");
	(void) snprintf(keys[2], sizeof(keys[2]), "empty_cost=%.17g", policy.empty_cost);
	if (name != NULL && test_below(random, 2))
		(void) snprintf(first, sizeof(first), "%s=%.17g,", name, policy.values[0]);
	else if (name != NULL)
		(void) snprintf(first, sizeof(first), "%.17g,", policy.values[0]);
	(void) snprintf(plain, sizeof(plain), "%s(%s%s,%s,%s)", policy.kind->name, first, keys[turn],
					keys[(turn + 1) % 3], keys[(turn + 2) % 3]);
	for (const char *from = plain; *from != '\0'; from++)
	{
		bool is_mark = strchr("(),=", *from) != NULL;
		bool is_raised = *from >= 'a' && *from <= 'z' && test_below(random, 4) == 0;

		if (is_mark && test_below(random, 3) == 0)
			*text++ = ' ';
		*text++ = (char) (is_raised ? *from - 'a' + 'A' : *from);
		if (is_mark && test_below(random, 3) == 0)
			*text++ = '\n';
	}
	*text = '\0';
}

static void
damage(TdRandom *random, char *text)
{
	static const char likely[] = "(),= .-e019%";
	int length = (int) strlen(text);
	int at = test_below(random, length);

	switch (test_below(random, 4))
	{
		case 0:
			text[at] = (char) test_below(random, 256);
			break;
		case 1:
			memmove(text + at, text + at + 1, (size_t) (length - at));
			break;
		default:
			memmove(text + at + 1, text + at, (size_t) (length - at) + 1);
			text[at] = likely[test_below(random, COUNT_OF(likely) - 1)];
	}
}

static bool
is_in_range(TdPolicy policy)
{
	const TdParameter *first = &policy.kind->parameters[0];

	return policy.values[0] >= first->least && policy.values[0] <= first->most &&
		   (!first->whole || policy.values[0] == (int) policy.values[0]) &&
		   policy.empty_cost >= 0 && policy.empty_cost <= 100;
}

static void
test_fuzz(void)
{
	TdRandom random = {1};
	int misread = 0;
	int mishandled = 0;
	int survived = 0;
	int rounds = 20000;

	for (int i = 0; i < rounds; i++)
	{
		TdPolicy policy = accepted[test_below(&random, COUNT_OF(accepted))].policy;
		char text[TEXT_SIZE];

		policy.reassigns = test_below(&random, 2);
		policy.repositions = test_below(&random, 2);
		policy.empty_cost = 100 * td_random_uniform(&random);
		write_policy(&random, policy, text);
		misread += !reads_as(text, policy);
		for (int k = test_below(&random, 3); k >= 0; k--)
			damage(&random, text);

		/* A block of the exact size, so that the sanitizer sees a read past the end. */
		bool is_accepted = parses(td_copy_text(&test_env, text), &policy);

		survived += is_accepted;
		mishandled += is_accepted ? !is_in_range(policy)
								  : strncmp(test_last_error, "invalid policy \"", 16) != 0;
		test_release_all();
	}
	check(misread == 0, "%d of %d generated texts are misread", misread, rounds);
	check(mishandled == 0 && survived > 0 && survived < rounds / 2,
		  "%d damaged texts are neither refused nor in range; %d are accepted", mishandled,
		  survived);
}

int
main(void)
{
	test_by_hand();
	test_fuzz();
	return test_done();
}
