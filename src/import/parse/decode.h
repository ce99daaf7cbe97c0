/* From a file's bytes to UTF-8 with one kind of line end, a piece at a time. */
#ifndef TD_IMPORT_DECODE_H
#define TD_IMPORT_DECODE_H

#include <iconv.h>

#include "import/parse/text.h"

/* The room that the output needs. iconv may add a character that it has held back. */
#define DECODE_GROWTH 4
#define DECODED_ROOM(length) (DECODE_GROWTH * ((size_t) (length) + 2))

typedef struct Decoder
{
	iconv_t converter;
	bool converts;
	bool masks;
	bool follows_return;
	bool knows_line_ends;
	bool return_ends_line;
} Decoder;

typedef struct Decoded
{
	size_t consumed; /* less than was given, if that ends within a character */
	size_t produced;
	bool is_invalid;
} Decoded;

extern const char *marked_encoding(Text start);
extern bool decoder_open(Decoder *decoder, const char *encoding, bool masks);
extern Decoded decode(Decoder *decoder, char *in, size_t length, bool is_last, char *out);
extern void decoder_close(Decoder *decoder);

#endif
