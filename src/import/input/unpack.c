#include "import/input/unpack.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdio.h>
#include <zlib.h>

#include "import/console/memory.h"
#include "import/console/messages.h"
#include "import/parse/geojson.h"

#define MAX_LAYERS 4
#define MAX_MEMBERS 100000
#define WORKBOOK_HINT "Save the sheet as CSV."

typedef void (*Loader)(const Input *);

/* A place in a packed source. */
typedef struct Packed
{
	Source *source;
	int64_t offset;
	char piece[64 << 10];
	z_stream gzip;
	bool is_between_members;
	struct archive *archive;
} Packed;

static void open_layer(Input input, int depth, Loader load);

static la_ssize_t
read_piece(struct archive *archive, void *state, const void **piece)
{
	Packed *packed = state;
	size_t count =
		source_read(packed->source, packed->offset, packed->piece, sizeof(packed->piece));

	packed->offset += (int64_t) count;
	*piece = packed->piece;
	return (la_ssize_t) count;
}

static la_int64_t
seek_piece(struct archive *archive, void *state, la_int64_t offset, int whence)
{
	Packed *packed = state;

	offset += whence == SEEK_CUR   ? packed->offset
			  : whence == SEEK_END ? source_whole_size(packed->source)
								   : 0;
	return offset < 0 ? ARCHIVE_FATAL : (packed->offset = offset);
}

/* By zlib itself, as libarchive does not check gzip's checksum. */
static size_t
produce_gunzipped(void *state, char *buffer, size_t room)
{
	Packed *packed = state;
	z_stream *gzip = &packed->gzip;

	gzip->next_out = (Bytef *) buffer;
	gzip->avail_out = (uInt) room;
	while (gzip->avail_out == room)
	{
		if (gzip->avail_in == 0)
			gzip->avail_in = (uInt) read_piece(NULL, packed, (const void **) &gzip->next_in);
		if (packed->is_between_members && (gzip->avail_in == 0 || gzip->next_in[0] == 0))
			break;

		int status = inflate(gzip, Z_NO_FLUSH);

		if (status != Z_OK && status != Z_STREAM_END)
			fail("Fetch or export it again.", "%s is a damaged or incomplete gzip file",
				 packed->source->name);
		packed->is_between_members = status == Z_STREAM_END && inflateReset(gzip) == Z_OK;
	}
	return room - gzip->avail_out;
}

static void
open_gzip(Input input, int depth, Loader load)
{
	Packed packed = {input.source};
	Source unpacked;

	if (inflateInit2(&packed.gzip, MAX_WBITS + 16) != Z_OK)
		fail(NULL, "out of memory");
	source_derive(&unpacked, input.source, input.source->name, produce_gunzipped, &packed);
	input.source = &unpacked;
	open_layer(input, depth + 1, load);
	(void) source_whole_size(&unpacked); /* A tar ends before the checksum. */
	source_close(&unpacked);
	inflateEnd(&packed.gzip);
}

static _Noreturn void
fail_as_damaged(const Packed *packed)
{
	const char *cause = archive_error_string(packed->archive);

	fail("Fetch it again, or unpack it first.", "%s is a damaged or incomplete archive: %s",
		 packed->source->name, cause != NULL ? cause : "it ends too soon");
}

/* Only for an archive that has opened: libarchive 3.8 crashes if asked about one that has not. */
static _Noreturn void
fail_to_unpack(const Packed *packed)
{
	if (archive_read_has_encrypted_entries(packed->archive) > 0)
		fail("Unpack it first.", "%s is protected by a password", packed->source->name);
	fail_as_damaged(packed);
}

static size_t
produce_member(void *state, char *buffer, size_t room)
{
	Packed *packed = state;
	la_ssize_t count = archive_read_data(packed->archive, buffer, room);

	if (count < 0)
		fail_to_unpack(packed);
	return (size_t) count;
}

static void
start_archive(Packed *packed, int (*support)(struct archive *))
{
	struct archive *archive = packed->archive = archive_read_new();
	bool is_stream = support != archive_read_support_format_zip_seekable &&
					 support != archive_read_support_format_tar;

	packed->offset = 0;
	if (archive == NULL)
		fail(NULL, "out of memory");
	support(archive);
	if (is_stream)
		archive_read_support_format_raw(archive);
	archive_read_set_seek_callback(archive, seek_piece);
	if (archive_read_open(archive, packed, NULL, read_piece, NULL) != ARCHIVE_OK)
		fail_as_damaged(packed);
}

/* The next file's path, or NULL. A path that the locale cannot spell is only a warning. */
static const char *
next_member(Packed *packed)
{
	struct archive_entry *entry;
	int status = archive_read_next_header(packed->archive, &entry);

	if (status == ARCHIVE_EOF)
		return NULL;
	if (status < ARCHIVE_WARN)
		fail_to_unpack(packed);
	if (archive_file_count(packed->archive) > MAX_MEMBERS)
		fail("Unpack the files that you need.", "%s holds more than %d files", packed->source->name,
			 MAX_MEMBERS);
	if (archive_entry_filetype(entry) != AE_IFREG)
		return ".";
	return archive_entry_pathname(entry) != NULL ? archive_entry_pathname(entry) : "unnamed.csv";
}

static void
open_member(Packed *packed, const char *name, Input input, int depth, Loader load)
{
	Source member;

	source_derive(&member, packed->source, name, produce_member, packed);
	input.source = &member;
	open_layer(input, depth + 1, load);
	source_close(&member);
}

static void
open_stream(Input input, int (*support)(struct archive *), int depth, Loader load)
{
	Packed packed = {input.source};

	start_archive(&packed, support);
	if (next_member(&packed) == NULL)
		fail(NULL, "%s is empty", input.source->name);
	open_member(&packed, input.source->name, input, depth, load);
	archive_read_free(packed.archive);
}

/* Of an archive's files only those of the highest rank are read. 0 is for what is surely no data.
 */
static int
rank_of_member(const char *path, Kind kind)
{
	const char *name = strrchr(path, '/') != NULL ? strrchr(path, '/') + 1 : path;
	const char *dot = strrchr(name, '.');
	Text ending = text_of(dot != NULL ? dot + 1 : "");

	if (name[0] == '.' || name[0] == '_' || strcasestr(name, "dictionary") != NULL ||
		text_find_word((Text){name, (int) strcspn(name, "._- ")},
					   "readme|license|licence|copying|metadata|codebook") >= 0)
		return 0;
	if (text_find_word(ending, "csv|tsv|parquet|gz|zst|bz2|xz|zip") >= 0 ||
		(kind == KIND_ZONES && text_is_word(ending, "geojson")))
		return 2;
	return text_find_word(ending, "txt|dat|") >= 0 ||
		   (kind != KIND_TRIPS && text_is_word(ending, "json"));
}

static int
highest_rank(Packed *packed, Kind kind)
{
	const char *name = packed->source->name;
	bool has_shapefile = false;
	int highest = 0;

	for (const char *path; (path = next_member(packed)) != NULL;)
	{
		if (strcmp(path, "[Content_Types].xml") == 0 || strcmp(path, "META-INF/manifest.xml") == 0)
			fail(WORKBOOK_HINT, "%s is a workbook", name);
		has_shapefile |= strstr(path, ".shp") != NULL;
		highest = TD_MAX(highest, rank_of_member(path, kind));
	}
	if (highest == 0)
		fail(has_shapefile
				 ? "Convert a shapefile with: ogr2ogr -t_srs EPSG:4326 zones.geojson FILE.shp"
				 : "Unpack it, and name the file to read.",
			 "%s is an archive that holds no CSV, Parquet or GeoJSON file", name);
	return highest;
}

static void
open_archive(Input input, int (*support)(struct archive *), int depth, Loader load)
{
	Packed packed = {input.source};

	start_archive(&packed, support);

	int wanted = highest_rank(&packed, input.kind);

	archive_read_free(packed.archive);
	start_archive(&packed, support);
	input.is_last = false;
	for (const char *path; (path = next_member(&packed)) != NULL;)
	{
		const char *name = printed("%s/%s", packed.source->name, path);

		if (rank_of_member(path, input.kind) == wanted)
			open_member(&packed, td_copy_text(run_env, name), input, depth, load);
		else if (strcmp(path, ".") != 0 && strstr(path, "__MACOSX") == NULL)
			say("%s: left out, as it is not named like the data", name);
	}
	archive_read_free(packed.archive);
}

#define HAS_AT(start, offset, magic)                                                               \
	((start).length >= (offset) + (int) sizeof(magic) - 1 &&                                       \
	 memcmp((start).bytes + (offset), magic, sizeof(magic) - 1) == 0)

static void
open_layer(Input input, int depth, Loader load)
{
	const char *name = input.source->name;
	char bytes[512];

	speak_of(name);

	Text start = {bytes, (int) source_read(input.source, 0, bytes, sizeof(bytes))};

	if (depth > MAX_LAYERS)
		fail("Unpack it first.", "%s is packed more than %d times over", name, MAX_LAYERS);
	if (start.length == 0)
		fail(NULL, "%s is empty", name);
	if (HAS_AT(start, 0, "\xd0\xcf\x11\xe0"))
		fail(WORKBOOK_HINT, "%s is a workbook", name);
	if (HAS_AT(start, 0, "7z\xbc\xaf") || HAS_AT(start, 0, "Rar!\x1a"))
		fail("Unpack it first.", "%s is compressed, but not by gzip, zstd, zip, bzip2 or xz", name);

	if (HAS_AT(start, 0, "\x1f\x8b"))
		open_gzip(input, depth, load);
	else if (HAS_AT(start, 0, "\x28\xb5\x2f\xfd") || HAS_AT(start, 1, "\x2a\x4d\x18"))
		open_stream(input, archive_read_support_filter_zstd, depth, load);
	else if (HAS_AT(start, 0, "BZh") && HAS_AT(start, 4, "1AY"))
		open_stream(input, archive_read_support_filter_bzip2, depth, load);
	else if (HAS_AT(start, 0, "\3757zXZ"))
		open_stream(input, archive_read_support_filter_xz, depth, load);
	else if (HAS_AT(start, 0, "PK\3\4") || HAS_AT(start, 0, "PK\5\6"))
		open_archive(input, archive_read_support_format_zip_seekable, depth, load);
	else if (HAS_AT(start, 257, "ustar\0") || HAS_AT(start, 257, "ustar  \0"))
		open_archive(input, archive_read_support_format_tar, depth, load);
	else
	{
		input.format = HAS_AT(start, 0, "PAR1") ? FORMAT_PARQUET
					   : looks_like_json(start) ? FORMAT_JSON
												: FORMAT_TEXT;
		load(&input);
	}
}

void
for_each_input(const char *path, Kind kind, bool is_last, Loader load)
{
	Source source;

	source_open(&source, path);
	open_layer((Input){&source, .kind = kind, .is_last = is_last}, 0, load);
	source_close(&source);
	speak_of(NULL);
}
