#include "import/parse/decode.h"

#include <errno.h>
#include <utf8proc.h>

#define EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))

/* Without a byte-order mark, UTF-16 shows in the zero bytes of ASCII letters. */
const char *
marked_encoding(Text start)
{
	const char *at = start.bytes;

	if (start.length < 4)
		return NULL;
	if (memcmp(at, "\xff\xfe\0\0", 4) == 0)
		return "UTF-32LE";
	if (memcmp(at, "\0\0\xfe\xff", 4) == 0)
		return "UTF-32BE";
	if (memcmp(at, "\xff\xfe", 2) == 0 || (at[0] != 0 && at[1] == 0 && at[3] == 0))
		return "UTF-16LE";
	if (memcmp(at, "\xfe\xff", 2) == 0 || (at[0] == 0 && at[1] != 0 && at[2] == 0))
		return "UTF-16BE";
	return NULL;
}

/*
 * The encoding is NULL for UTF-8. A file in an unknown code page is still good if only unused
 * columns depend on it, so a decoder that masks turns each byte beyond ASCII into SUBSTITUTE.
 */
bool
decoder_open(Decoder *decoder, const char *encoding, bool masks)
{
	*decoder = (Decoder){.masks = masks};
	if (encoding != NULL)
	{
		decoder->converter = iconv_open("UTF-8", encoding);
		decoder->converts = decoder->converter != (iconv_t) -1;
	}
	return encoding == NULL || decoder->converts;
}

void
decoder_close(Decoder *decoder)
{
	if (decoder->converts)
		iconv_close(decoder->converter);
	decoder->converts = false;
}

/* Old Macs, and Excel on later ones, end lines with a carriage return alone. */
static void
find_line_ends(Decoder *decoder, const char *bytes, size_t length)
{
	size_t feeds = 0;
	size_t returns = 0;

	for (size_t i = 0; i < length && feeds < 100; i++)
	{
		feeds += bytes[i] == '\n';
		returns += bytes[i] == '\r';
	}
	decoder->return_ends_line = returns > 10 * feeds || feeds <= 1;
	decoder->knows_line_ends = feeds + returns > 0;
}

/* Whether all eight bytes are printable ASCII. */
static bool
is_plain(uint64_t word)
{
	return ((word | (word - EACH_BYTE(' '))) & EACH_BYTE(0x80)) == 0;
}

static char *
put_ascii(Decoder *decoder, char c, char *out)
{
	bool is_second_half = c == '\n' && decoder->follows_return;

	decoder->follows_return = c == '\r' && decoder->return_ends_line;
	if (decoder->follows_return)
		*out++ = '\n';
	else if (c > 2 && c != '\r' && !is_second_half)
		*out++ = c;
	return out;
}

/* Drops the byte-order marks of files that were joined, and gives unusual spaces one spelling. */
static char *
put_character(utf8proc_int32_t code, const char *bytes, size_t length, char *out)
{
	if (code == 0xa0 || code == 0x2009 || code == 0x202f || code == 0x3000)
		*out++ = ' ';
	else if (code != 0xfeff && code != 0x200b)
		out = (char *) memmove(out, bytes, length) + length;
	return out;
}

/* The output is never longer than the input, and may lie on it. */
static Decoded
tidy(Decoder *decoder, const char *in, size_t length, char *start)
{
	char *out = start;
	size_t at = 0;

	if (!decoder->knows_line_ends)
		find_line_ends(decoder, in, length);
	while (at < length)
	{
		uint64_t word;
		utf8proc_int32_t code;
		utf8proc_ssize_t size = 1;

		if (length - at >= sizeof(word) && is_plain(*(uint64_t *) memcpy(&word, in + at, 8)))
		{
			out = (char *) memcpy(out, &word, sizeof(word)) + sizeof(word);
			size = sizeof(word);
			decoder->follows_return = false;
		}
		else if ((in[at] & 0x80) == 0)
			out = put_ascii(decoder, in[at], out);
		else if (decoder->masks)
			out = put_ascii(decoder, SUBSTITUTE, out);
		else if ((size = utf8proc_iterate((const utf8proc_uint8_t *) in + at,
										  (utf8proc_ssize_t) (length - at), &code)) > 0)
		{
			out = put_character(code, in + at, size, out);
			decoder->follows_return = false;
		}
		else
			break;
		at += size;
	}
	return (Decoded){at, out - start, length - at >= 4};
}

Decoded
decode(Decoder *decoder, char *in, size_t length, bool is_last, char *out)
{
	if (!decoder->converts)
		return tidy(decoder, in, length, out);

	char *end = out;
	size_t left = length;
	size_t room = DECODED_ROOM(length);
	bool failed = iconv(decoder->converter, &in, &left, &end, &room) == (size_t) -1;
	bool is_invalid = failed && errno == EILSEQ;

	/* For Vietnamese and Hebrew, it holds each letter back in case an accent follows. */
	if (is_last && !failed)
		(void) iconv(decoder->converter, NULL, NULL, &end, &room);

	Decoded tidied = tidy(decoder, out, end - out, out);

	return (Decoded){length - left, tidied.produced, is_invalid || tidied.is_invalid};
}
