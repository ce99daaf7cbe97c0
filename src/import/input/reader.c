#include "import/input/reader.h"

#include <inttypes.h>

#include "import/console/messages.h"
#include "import/console/options.h"

#define PIECE_BYTES (256 << 10)

/* One reader is at work at a time. Most of this is never touched, and so takes no memory. */
static char raw[PIECE_BYTES];
static char decoded[MAX_ROW_BYTES + DECODED_ROOM(PIECE_BYTES)];
static int field_starts[MAX_ROW_BYTES + 2];

void
reader_rewind(Reader *reader)
{
	decoder_close(&reader->decoder);
	*reader = (Reader){reader->source,		 reader->encoding, reader->masks,
					   .rest = {decoded, 0}, .line = 1,		   .row.starts = field_starts};
	if (!decoder_open(&reader->decoder, reader->encoding, reader->masks))
		refuse("Save it again as UTF-8.", "iconv cannot read %s here", reader->encoding);
}

void
reader_open(Reader *reader, Source *source)
{
	*reader = (Reader){source, marked_encoding((Text){raw, (int) source_read(source, 0, raw, 4)})};
	if (reader->encoding != NULL)
		note("encoded in %s", reader->encoding);
	reader_rewind(reader);
}

/* If the text has turned out not to be UTF-8, starts again and returns true. */
bool
reader_try_other_encoding(Reader *reader)
{
	if (!reader->is_not_utf8)
		return false;
	reader->encoding = options.encoding;
	reader->masks = options.encoding == NULL;
	if (reader->masks)
		note("not UTF-8; reading only its ASCII characters");
	else
		note("encoded in %s", reader->encoding);
	reader_rewind(reader);
	return true;
}

static _Noreturn void
refuse_long_line(const Reader *reader)
{
	refuse("Check that this is a text file with a row on each line.",
		   "line %" PRId64 " is longer than the limit of %d MB", reader->line, MAX_ROW_BYTES >> 20);
}

static void
read_more(Reader *reader)
{
	size_t count = source_read(reader->source, reader->offset, raw, sizeof(raw));

	/* Zero bytes are dropped, so the text alone would not show an endless run of them. */
	if (reader->offset - reader->row_offset > DECODE_GROWTH * (int64_t) sizeof(decoded))
		refuse_long_line(reader);
	reader->rest.bytes = memmove(decoded, reader->rest.bytes, reader->rest.length);
	reader->is_all = count < sizeof(raw);

	Decoded piece =
		decode(&reader->decoder, raw, count, reader->is_all, decoded + reader->rest.length);

	reader->offset += (int64_t) piece.consumed;
	reader->rest.length += (int) piece.produced;
	if (!piece.is_invalid && (!reader->is_all || piece.consumed == count))
		return;
	if (reader->encoding != NULL)
		fail("Check --encoding, or save it again as UTF-8.", "%s is not valid %s",
			 reader->source->name, reader->encoding);
	reader->is_not_utf8 = reader->is_all = true;
	reader->rest.length = 0;
}

/* Splits the next row, if there is one. It has no fields if its quotes do not pair up. */
bool
reader_peek(Reader *reader, char delimiter, int width)
{
	while (reader->rest.length > 0 || !reader->is_all)
	{
		CsvResult result = csv_split(reader->rest, reader->is_all, delimiter, width, &reader->row);

		if (result == CSV_TOO_LONG)
			refuse_long_line(reader);
		if (result != CSV_NEEDS_MORE)
			return true;
		read_more(reader);
	}
	return false;
}

/* The row's text stays until the next peek. */
void
reader_pass_row(Reader *reader)
{
	reader->rest =
		text_from(reader->rest, TD_MIN(reader->row.text.length + 1, reader->rest.length));
	reader->line += reader->row.line_count;
	reader->row_offset = reader->offset;
}

/* Passes only the first line of the row. */
void
reader_pass_line(Reader *reader)
{
	Text *text = &reader->row.text;

	if (reader->row.line_count > 1)
		text->length = (int) ((const char *) memchr(text->bytes, '\n', text->length) - text->bytes);
	reader->row.line_count = 1;
	reader_pass_row(reader);
}

/* The next stretch of text, for a file that is not made of rows. It is empty at the end. */
Text
reader_take_text(Reader *reader)
{
	while (reader->rest.length == 0 && !reader->is_all)
		read_more(reader);

	Text text = reader->rest;

	reader->rest.length = 0;
	reader->row_offset = reader->offset;
	return text;
}

void
reader_close(Reader *reader)
{
	decoder_close(&reader->decoder);
}
