/* A short, repeatable run of the fuzz target on mutations of its seeds. `make fuzz` goes deeper. */
#include <stdio.h>
#include <string.h>

#include "harness.h"
#include "import_fuzz.h"

#define MOST_SEEDS 100
#define MOST_BYTES 1000
#define RUNS 50000

typedef struct Input
{
	char bytes[MOST_BYTES];
	int length;
} Input;

static Input seeds[MOST_SEEDS];
static int seed_count;

static void
read_seeds(void)
{
	FILE *file = fopen("test/unit/import_seeds.txt", "r");

	while (file != NULL && seed_count < MOST_SEEDS &&
		   fgets(seeds[seed_count].bytes, MOST_BYTES, file) != NULL)
	{
		Input *seed = &seeds[seed_count++];

		seed->length = (int) strcspn(seed->bytes, "\n");
		for (char *at = seed->bytes; (at = strchr(at, '~')) != NULL;)
			*at = '\n';
	}
	if (file != NULL)
		fclose(file);
}

/* Replaces a few bytes with a random one, a digit, a piece of any seed, or nothing. */
static void
mutate(TdRandom *random, Input *input)
{
	const Input *other = &seeds[test_below(random, seed_count)];
	int at = 1 + test_below(random, input->length);
	int removed = test_below(random, TD_MIN(input->length - at, 3) + 1);
	int from = test_below(random, other->length);
	int way = test_below(random, 4);
	char byte = (char) (way == 0 ? test_below(random, 256) : '0' + test_below(random, 10));
	int added = way < 2	   ? 1
				: way == 2 ? test_below(random, TD_MIN(other->length - from, 20) + 1)
						   : 0;

	if (input->length + added > MOST_BYTES)
		return;
	memmove(input->bytes + at + added, input->bytes + at + removed, input->length - at - removed);
	memcpy(input->bytes + at, way < 2 ? &byte : other->bytes + from, added);
	input->length += added - removed;
}

int
main(void)
{
	TdRandom random = {15};
	int runs = 0;

	read_seeds();
	for (; runs < RUNS && seed_count > 0; runs++)
	{
		Input input = seeds[runs % seed_count];

		/* Matching headers takes a hundred times as long as the rest. */
		if (input.bytes[0] == '6' && runs > RUNS / 20)
			input.bytes[0] = '1';
		for (int count = runs < seed_count ? 0 : 1 + test_below(&random, 4); count > 0; count--)
			mutate(&random, &input);
		(void) LLVMFuzzerTestOneInput((const uint8_t *) input.bytes, input.length);
	}
	check(runs == RUNS, "%d mutations of %d seeds break no promise of a parser", runs, seed_count);
	return test_done();
}
