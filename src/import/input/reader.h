/* A source's text, a row of fields at a time. */
#ifndef TD_IMPORT_READER_H
#define TD_IMPORT_READER_H

#include "import/input/source.h"
#include "import/parse/csv.h"
#include "import/parse/decode.h"

typedef struct Reader
{
	Source *source;
	const char *encoding; /* NULL for UTF-8 */
	bool masks;
	bool is_not_utf8; /* it has stopped there, and needs reader_try_other_encoding */
	Decoder decoder;
	int64_t offset;
	int64_t row_offset; /* how far the source was read when the last row ended */
	Text rest;
	bool is_all;
	int64_t line;
	CsvRow row;
} Reader;

extern void reader_open(Reader *reader, Source *source);
extern void reader_rewind(Reader *reader);
extern bool reader_try_other_encoding(Reader *reader);
extern bool reader_peek(Reader *reader, char delimiter, int width);
extern void reader_pass_row(Reader *reader);
extern void reader_pass_line(Reader *reader);
extern Text reader_take_text(Reader *reader);
extern void reader_close(Reader *reader);

#endif
