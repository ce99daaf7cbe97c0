#include "import/input/source.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "import/console/memory.h"
#include "import/console/messages.h"

#define PIECE_BYTES (128 << 10)

/* Real records shrink to no less than a fiftieth. */
#define FREE_UNPACKED_BYTES (INT64_C(64) << 20)
#define MAX_UNPACKED_RATIO 200

/* /tmp is often memory, and these files may be large. */
static const char *
temporary_folder(void)
{
	const char *chosen = getenv("TMPDIR");

	return chosen != NULL && chosen[0] != '\0' ? chosen
		   : access("/var/tmp", W_OK) == 0	   ? "/var/tmp"
											   : "/tmp";
}

static _Noreturn void
fail_to_keep(const Source *source)
{
	fail("Set TMPDIR to a folder that has room for the unpacked file.",
		 "could not keep a copy of %s in %s: %s", source->name, temporary_folder(),
		 strerror(errno));
}

static void
open_copy(Source *source)
{
	char *path = printed("%s/td-import.XXXXXX", temporary_folder());

	source->fd = mkstemp(path);
	if (source->fd < 0 || unlink(path) != 0)
		fail_to_keep(source);
}

size_t
read_descriptor(void *fd, char *buffer, size_t room)
{
	ssize_t count = read(*(int *) fd, buffer, room);

	if (count < 0)
		refuse(NULL, "could not read it: %s", strerror(errno));
	return (size_t) count;
}

/* A path of - is standard input. */
void
source_open(Source *source, const char *path)
{
	bool is_standard = strcmp(path, "-") == 0;
	int fd = is_standard ? STDIN_FILENO : open(path, O_RDONLY);
	struct stat status;

	*source = (Source){is_standard ? "standard input" : path, fd, .root = source};
	if (fd < 0 && errno == ENOENT)
		fail(NULL, "%s does not exist", path);
	if (fd < 0 || fstat(fd, &status) != 0)
		fail(NULL, "%s is not a readable file: %s", source->name, strerror(errno));
	if (S_ISDIR(status.st_mode))
		fail("Name the files in it, as with FOLDER/*.csv or FOLDER/*.parquet.",
			 "%s is not a readable file, but a folder", source->name);
	if (S_ISREG(status.st_mode) && lseek(fd, 0, SEEK_CUR) == 0)
	{
		source->size = status.st_size;
		return;
	}
	source->produce = read_descriptor;
	source->state = memcpy(TD_NEW(run_env, int, 1), &fd, sizeof(fd));
	open_copy(source);
}

void
source_derive(Source *source, Source *from, const char *name, Producer produce, void *state)
{
	*source = (Source){name, .produce = produce, .state = state, .root = from->root};
	open_copy(source);
}

static void
count_unpacked(Source *root, size_t count)
{
	root->unpacked += (int64_t) count;
	if (root->unpacked >
		FREE_UNPACKED_BYTES + MAX_UNPACKED_RATIO * TD_MIN(root->consumed, root->size))
		fail("Trip records do not shrink so much. If you trust the file, unpack it first.",
			 "%s unpacks to more than %d times its size", root->name, MAX_UNPACKED_RATIO);
}

static void
produce_until(Source *source, int64_t size)
{
	char piece[PIECE_BYTES];

	while (source->produce != NULL && source->size < size)
	{
		size_t count = source->produce(source->state, piece, sizeof(piece));

		if (count == 0)
			source->produce = NULL;
		if (source->root != source)
			count_unpacked(source->root, count);
		for (ssize_t written, done = 0; done < (ssize_t) count; done += written)
		{
			if ((written = pwrite(source->fd, piece + done, count - done, source->size + done)) < 0)
				fail_to_keep(source);
		}
		source->size += (int64_t) count;
	}
}

/* It fills the buffer unless the source ends. A file that grows meanwhile keeps its first size. */
size_t
source_read(Source *source, int64_t offset, char *buffer, size_t room)
{
	produce_until(source, offset + (int64_t) room);

	size_t wanted = TD_MAX(TD_MIN((int64_t) room, source->size - offset), 0);

	for (ssize_t count, done = 0; done < (ssize_t) wanted; done += count)
	{
		if ((count = pread(source->fd, buffer + done, wanted - done, offset + done)) <= 0)
			fail(NULL, "could not read %s: %s", source->name,
				 count < 0 ? strerror(errno) : "it has become shorter");
	}
	source->consumed += (int64_t) wanted;
	return wanted;
}

int64_t
source_whole_size(Source *source)
{
	produce_until(source, INT64_MAX);
	return source->size;
}

/* How much is read at this offset, or NaN. */
double
source_share(const Source *source, int64_t offset)
{
	const Source *root = source->root;

	if (source->produce == NULL)
		return (double) offset / (double) source->size;
	return root->produce == NULL && root->consumed < root->size
			   ? (double) root->consumed / (double) root->size
			   : NAN;
}

void
source_close(Source *source)
{
	if (source->fd != STDIN_FILENO)
		close(source->fd);
}
