#include "import/input/json.h"

#include "import/console/messages.h"
#include "import/input/reader.h"

#define MAX_JSON_MB 100

typedef struct JsonText
{
	Reader reader;
	Text rest;
} JsonText;

static size_t
feed_json(void *buffer, size_t room, void *state)
{
	JsonText *text = state;

	if (text->rest.length == 0)
		text->rest = reader_take_text(&text->reader);

	int count = (int) TD_MIN(room, (size_t) text->rest.length);

	memcpy(buffer, text->rest.bytes, count);
	text->rest = text_from(text->rest, count);
	return count;
}

json_t *
read_json(Source *source, const char *form, const char *hint_if_large)
{
	JsonText text = {0};
	json_error_t error;
	json_t *document;
	char beyond;

	if (source_read(source, (int64_t) MAX_JSON_MB << 20, &beyond, 1) > 0)
		refuse(hint_if_large, "it is larger than the limit of %d MB for %s", MAX_JSON_MB, form);
	reader_open(&text.reader, source);
	while ((document = json_load_callback(feed_json, &text, 0, &error)) == NULL &&
		   reader_try_other_encoding(&text.reader))
	{
		if (text.reader.masks)
			refuse("Name it with --encoding, such as --encoding CP1252.",
				   "it is not UTF-8, and its code page is unknown");
		text.rest.length = 0;
	}
	reader_close(&text.reader);
	if (document == NULL)
		refuse("Fetch or export it again.", "it is not valid JSON: %s, on line %d", error.text,
			   error.line);
	return document;
}
