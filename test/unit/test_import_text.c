/* td-import's way from bytes to fields and numbers. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "harness.h"
#include "import/parse/csv.h"
#include "import/parse/decode.h"
#include "import/parse/distinct.h"
#include "import/parse/number.h"

#define BYTES(literal) ((Text){(literal), sizeof(literal) - 1})

static int starts[MAX_ROW_BYTES + 2];

static bool
is_text(Text text, const char *expected)
{
	return text.length == (int) strlen(expected) && memcmp(text.bytes, expected, text.length) == 0;
}

/* Feeds it as the reader does, a few more bytes each time. */
static const char *
decoded_in_pieces(Text bytes, const char *encoding, bool masks, TdRandom *random)
{
	char *result = TD_NEW(&test_env, char, DECODED_ROOM(bytes.length));
	Decoded piece = {0};
	size_t produced = 0;
	Decoder decoder;
	int at = 0;

	if (!decoder_open(&decoder, encoding, masks))
		return "no such encoding";
	for (int end = 0; end < bytes.length && !piece.is_invalid; at += (int) piece.consumed)
	{
		end += 1 + test_below(random, TD_MIN(bytes.length - end, 12));
		piece = decode(&decoder, (char *) bytes.bytes + at, end - at, end == bytes.length,
					   result + produced);
		produced += piece.produced;
	}
	decoder_close(&decoder);
	result[produced] = '\0';
	return piece.is_invalid || at < bytes.length ? "invalid" : result;
}

static void
test_decoding(void)
{
	const struct
	{
		const char *name, *encoding;
		Text bytes;
		const char *text;
		bool masks;
	} cases[] = {
		{"UTF-8", NULL, BYTES("Zürich,東京,🚕 and more\nb\n"), "Zürich,東京,🚕 and more\nb\n"},
		{"Windows line ends", NULL, BYTES("first line\r\nb\r\n\r\nc\r\n"), "first line\nb\n\nc\n"},
		{"Mac line ends", NULL, BYTES("first line\rb\r\rc"), "first line\nb\n\nc"},
		{"marks and odd spaces", NULL, BYTES("\ufeffa\n\ufeff8:00\u202fAM\0\n"), "a\n8:00 AM\n"},
		{"a code page taken for UTF-8", NULL, BYTES("Z\xfcrich"), "invalid"},
		{"a character cut short", NULL, BYTES("a\xe6\x9d"), "invalid"},
		{"a surrogate", NULL, BYTES("a\xed\xa0\x80 b"), "invalid"},
		{"a masked code page", NULL, BYTES("Z\xfcrich"), "Z\x1arich", true},
		{"CP1252", "CP1252", BYTES("Z\xfcrich \x80\x80\x80"), "Zürich €€€"},
		{"GBK", "GBK", BYTES("\xb1\xb1\xbe\xa9,1"), "北京,1"},
		{"CP1258, to its last letter", "CP1258", BYTES("Ha\xcc Noi"), "Hà Noi"},
		{"CP1255, to its last letter", "CP1255", BYTES("\xe9\xf4\xe5"), "\u05d9\u05e4\u05d5"},
		{"UTF-16", "UTF-16LE", BYTES("\xff\xfez\0\r\0\n\0\x3d\xd8\x95\xde"), "z\n🚕"},
		{"half a pair in UTF-16", "UTF-16LE", BYTES("z\0\x95\xdez\0"), "invalid"},
	};
	TdRandom random = {1};

	for (int i = 0; i < LENGTH_OF(cases); i++)
	{
		int wrong = 0;

		for (int run = 0; run < 200; run++)
			wrong += strcmp(decoded_in_pieces(cases[i].bytes, cases[i].encoding, cases[i].masks,
											  &random),
							cases[i].text) != 0;
		check(wrong == 0, "%s, however it is cut", cases[i].name);
	}
	check(strcmp(marked_encoding(BYTES("\xff\xfe\0\0")), "UTF-32LE") == 0 &&
			  strcmp(marked_encoding(BYTES("i\0d\0")), "UTF-16LE") == 0 &&
			  strcmp(marked_encoding(BYTES("\xfe\xff\0i")), "UTF-16BE") == 0 &&
			  marked_encoding(BYTES("id,n")) == NULL,
		  "the first bytes show a wide encoding");
}

/* Makes up a value, writes it as RFC 4180 says, and leaves in `value` what should be read. */
static char *
write_field(TdRandom *random, char delimiter, char *value, char *out)
{
	int length = test_below(random, 8);

	for (int i = 0; i < length; i++)
		value[i] = "ab1\",;|\n \t"[test_below(random, i == 0 || i == length - 1 ? 7 : 10)];
	value[length] = '\0';

	const char special[] = {'"', '\n', delimiter, 0};
	bool is_quoted = strpbrk(value, special) || test_below(random, 3) == 0;

	out = stpcpy(out, is_quoted ? "\"" : "");
	for (; *value != '\0'; value++)
	{
		out = stpcpy(out, *value == '"' ? "\"\"" : (char[]){*value, 0});
		*value = *value == '\n' ? ' ' : *value;
	}
	return stpcpy(out, is_quoted ? "\"" : "");
}

static void
test_csv_round_trip(void)
{
	TdRandom random = {2};
	int wrong = 0;

	for (int run = 0; run < 20000; run++)
	{
		char delimiter = ",;\t| "[run % 5];
		int width = 1 + test_below(&random, 6);
		char values[6][8];
		char line[200];
		char room[200];
		char *scratch = room;
		char *end = line;
		CsvRow row = {.starts = starts};

		for (int i = 0; i < width; i++)
		{
			end = write_field(&random, delimiter, values[i], end);
			*end++ = i + 1 < width ? delimiter : '\n';
		}
		memcpy(end, "\"next", sizeof("\"next"));
		wrong += csv_split((Text){line, test_below(&random, (int) (end - line))}, false, delimiter,
						   width, &row) != CSV_NEEDS_MORE;
		wrong += csv_split(text_of(line), run % 2, delimiter, width, &row) != CSV_ROW ||
				 row.field_count != width || row.text.length != end - line - 1;
		for (int i = 0; i < width && wrong == 0; i++)
			wrong += !is_text(csv_field(&row, i, &scratch), values[i]);
	}
	check(wrong == 0, "random fields read back, and no part of a row is taken for the whole");
}

static void
test_csv_flaws(void)
{
	char *many = memset(TD_NEW(&test_env, char, MAX_ROW_BYTES + 1), ',', MAX_ROW_BYTES + 1);
	CsvRow row = {.starts = starts};

	check(csv_split(text_of("1,\"open,3\n4,5,6\n"), true, ',', 3, &row) == CSV_UNBALANCED &&
			  is_text(row.text, "1,\"open,3"),
		  "a stray quote costs one line");
	check(csv_split(text_of("1,\"a,3\n4,5,b\"\n"), true, ',', 3, &row) == CSV_UNBALANCED,
		  "two stray quotes join no lines into a row of another width");
	check(csv_split(text_of("5\" nail, \"b\" "), true, ',', 2, &row) == CSV_ROW &&
			  is_text(csv_field(&row, 0, &many), "5\" nail") &&
			  is_text(csv_field(&row, 1, &many), "b"),
		  "a quote within a field is text, and blanks around one are not");
	check(csv_split((Text){many, MAX_ROW_BYTES}, true, ',', 2, &row) == CSV_ROW &&
			  row.field_count == MAX_ROW_BYTES + 1,
		  "the longest row may be all delimiters");
	check(csv_split((Text){many, MAX_ROW_BYTES + 1}, true, ',', 2, &row) == CSV_TOO_LONG,
		  "one byte more is too long");
	memset(many, '\n', 1000);
	many[0] = '"';
	check(csv_split((Text){many, 1000}, false, ',', 2, &row) == CSV_UNBALANCED,
		  "a quote is given up after %d lines", MAX_ROW_LINES);
}

static void
test_against_strtod(void)
{
	TdRandom random = {3};
	bool agrees = true;
	char text[60];

	for (int run = 0; run < 300000 && agrees; run++)
	{
		double size = td_random_uniform(&random) * pow(10, test_below(&random, 24) - 4);

		/* Halfway between two doubles is where rounding goes wrong. */
		long double value = run % 2 ? size : ((long double) size + nextafter(size, INFINITY)) / 2;

		snprintf(text, sizeof(text), run % 7 ? "%.*Lf" : "%.*Le", test_below(&random, 19),
				 run % 3 ? value : -value);

		double expected = strtod(text, NULL);
		char mark = run % 5 ? '.' : ',';

		if (strchr(text, '.') != NULL)
			*strchr(text, '.') = mark;

		double number = read_number(text_of(text), mark);

		agrees = number == expected && !signbit(number) == !signbit(expected);
	}
	check(agrees, "numbers are those of strtod, to the last bit: %s", text);
}

typedef struct Quantity
{
	const char *text;
	double value;
	char mark;
} Quantity;

static void
check_quantities(const char *what, double (*read)(Text, char, double), double unit,
				 const Quantity *cases)
{
	for (; cases->text != NULL; cases++)
	{
		double value = read(text_of(cases->text), cases->mark != 0 ? cases->mark : '.', unit);

		check(isnan(cases->value) ? isnan(value) : fabs(value - cases->value) < 1e-9,
			  "\"%s\" is %g %s", cases->text, cases->value, what);
	}
}

static void
test_quantities(void)
{
	static const Quantity distances[] = {{"1,250", 1250},
										 {"1,250", 1.25, ','},
										 {"1.250,5", 1250.5, ','},
										 {"1'250.5", 1250.5},
										 {"1 250", 1250},
										 {"\u22122.5", -2.5},
										 {".5", 0.5},
										 {"0,250", NAN},
										 {"1,25", NAN},
										 {"1.2.3", NAN},
										 {"0x10", NAN},
										 {"inf", NAN},
										 {"-", NAN},
										 {"", NAN},
										 {"2 mi", 3.218688},
										 {"750m", 0.75},
										 {"3 leagues", NAN},
										 {NULL}};
	static const Quantity durations[] = {{"1.5", 90},
										 {"12:30", 750},
										 {"1:02:03.5", 3723.5},
										 {"1:02:03,5", 3723.5, ','},
										 {"1:60:00", NAN},
										 {"90 s", 90},
										 {"1h5m30s", 3930},
										 {"PT12M30S", 750},
										 {"P0DT0H12M30S", 750},
										 {"P1M", NAN},
										 {"0 days 00:12:30", 750},
										 {"1 day, 0:00:05", 86405},
										 {"1.00:00:05", 86405},
										 {"-1h5m", -3900},
										 {"-0h5m", -300},
										 {"-00:05:00", -300},
										 {"-1 days +23:55:00", -300},
										 {"-1 day, 23:55:00", -300},
										 {"PT-5M-30S", -330},
										 {"5 min 3", NAN},
										 {"soon", NAN},
										 {"-", NAN},
										 {"PT", NAN},
										 {NULL}};
	int64_t number = 0;

	check_quantities("km", read_km, 1, distances);
	check_quantities("s in a column of minutes", read_seconds, 60, durations);
	check(read_seconds(text_of("1:30"), '.', 3600) == 5400 &&
			  isnan(read_seconds(text_of("1:30"), '.', 1)),
		  "1:30 goes by the column's unit");
	check(read_whole_number(text_of("-12.0"), &number) && number == -12 &&
			  read_whole_number(text_of("9223372036854775807"), &number) && number == INT64_MAX &&
			  !read_whole_number(text_of("9223372036854775808"), &number) &&
			  !read_whole_number(text_of("12.5"), &number),
		  "whole numbers");
	check(is_text(read_id(text_of("007.0")), "007") && is_text(read_id(text_of("A7.0")), "A7.0"),
		  "only a number loses its .0");
	check(read_occupied(text_of("TRUE")) == 1 && read_occupied(text_of("vacant")) == 0 &&
			  isnan(read_occupied(text_of("2"))),
		  "flags");
}

static void
test_words(void)
{
	Distinct distinct = {0};
	int wrong = 0;

	check(strcmp(text_key(&test_env, text_of(" Pick-Up_Straße (ＩＤ)")), "pickupstrasseid") == 0,
		  "a key has no case or punctuation");
	check(strcmp(text_composed(&test_env, text_of("e\u0301")), "\u00e9") == 0,
		  "accents are joined");
	check(is_text(text_head(text_of("a東京"), 6), "a東"), "no character is cut in two");
	check(text_means_missing(text_of("NA")) && !text_means_missing(text_of("Nan")),
		  "NA is missing, but Nan is a place");
	for (int i = 0; i < 2 * MAX_DISTINCT; i++)
	{
		int key = i % MAX_DISTINCT;

		wrong += distinct_count(&test_env, &distinct, BYTES_OF(key), i)->uses != 1 + (i > key) ||
				 distinct_find(&distinct, BYTES_OF(key)) != key;
	}
	check(wrong == 0 && !distinct.overflowed &&
			  distinct_count(&test_env, &distinct, text_of("x"), 0) == NULL && distinct.overflowed,
		  "different values keep their order and counts, up to the limit");
}

int
main(void)
{
	test_decoding();
	test_csv_round_trip();
	test_csv_flaws();
	test_against_strtod();
	test_quantities();
	test_words();
	return test_done();
}
