/*
 * Images lie in the database's directory under names like those of temporary tables. So PostgreSQL
 * itself removes them with the database and whenever it starts, which no torn file survives, and
 * leaves them out of base backups.
 */
#include "postgres.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "miscadmin.h"
#include "storage/fd.h"
#include "storage/latch.h"
#include "utils/timestamp.h"
#include "utils/wait_event.h"

#include "engine/base/random.h"
#include "pg/model/image.h"

/* In a temporary table's name this is the number of a backend, which none can have. */
#define NAME_PREFIX "t999999999_"
#define DRAFT_SUFFIX ".1"

/* The label comes first. This is a multiple of any page size. */
#define REGION_OFFSET 65536

/* A draft that is left at this size tells those who waited for it to load copies of their own. */
#define DECLINED_BYTES 1

#define LONGEST_NAP_MS 50

static uint64 library_identity;

/* A library that is installed while the server runs may lay a model out differently. */
void
td_image_init(void)
{
	Dl_info library;
	struct stat file;

	if (dladdr(&library_identity, &library) != 0 && stat(library.dli_fname, &file) == 0)
		library_identity = td_mix(td_mix(td_mix(file.st_ino) + file.st_size) + file.st_mtime) | 1;
}

/* Zero if it is unknown, and then no image may be used. */
uint64
td_image_layout(void)
{
	return library_identity;
}

static void
name_file(char *path, TdScope scope, const char *suffix)
{
	snprintf(path, MAXPGPATH, "%s/" NAME_PREFIX UINT64_FORMAT "%s", DatabasePath, (uint64) scope,
			 suffix);
}

char *
td_image_path(TdScope scope)
{
	char path[MAXPGPATH];

	name_file(path, scope, "");
	return pstrdup(path);
}

/* Their paths. The directory need not exist. */
List *
td_images_in(const char *directory)
{
	DIR *listing = AllocateDir(directory);
	List *paths = NIL;

	for (struct dirent *entry; (entry = ReadDirExtended(listing, directory, DEBUG1)) != NULL;)
	{
		if (strncmp(entry->d_name, NAME_PREFIX, strlen(NAME_PREFIX)) == 0 &&
			strchr(entry->d_name, '.') == NULL)
			paths = lappend(paths, psprintf("%s/%s", directory, entry->d_name));
	}
	FreeDir(listing);
	return paths;
}

/* Negative unless there is a whole image. */
static int
open_image(const char *path, TdImageLabel *label)
{
	int file = OpenTransientFile(path, O_RDONLY | PG_BINARY);
	struct stat status;

	if (file < 0)
		return -1;
	if (read(file, label, sizeof(*label)) == sizeof(*label) && fstat(file, &status) == 0 &&
		(size_t) status.st_size == REGION_OFFSET + label->region.bytes)
		return file;
	CloseTransientFile(file);
	return -1;
}

bool
td_read_image_label(const char *path, TdImageLabel *label)
{
	int file = open_image(path, label);

	if (file >= 0)
		CloseTransientFile(file);
	return file >= 0;
}

/* A page that a connection writes to, such as for what it works out on first use, becomes its own.
 */
static char *
map_region(int file, TdRegion region, int flags)
{
	return mmap(region.start, region.bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | flags, file,
				REGION_OFFSET);
}

/* The root of the image, which lasts as long as `owner`. NULL if there is none of this version. */
void *
td_map_image(TdScope scope, uint64 version, MemoryContext owner)
{
	TdRegion *mapped = MemoryContextAllocZero(owner, sizeof(TdRegion));
	TdImageLabel label;

	td_unmap_with(owner, mapped);

	int file = open_image(td_image_path(scope), &label);

	if (file < 0)
		return NULL;

	char *start = label.version == version ? map_region(file, label.region, 0) : MAP_FAILED;

	CloseTransientFile(file);
	if (start == label.region.start)
	{
		*mapped = label.region;
		return label.root;
	}
	if (start != MAP_FAILED)
		(void) munmap(start, label.region.bytes);
	return NULL;
}

/* PostgreSQL's own locks would not keep the workers of one parallel query apart. */
static bool
lock_file(int file, TimestampTz deadline)
{
	for (long nap_ms = 1; flock(file, LOCK_EX | LOCK_NB) != 0;
		 nap_ms = Min(2 * nap_ms, LONGEST_NAP_MS))
	{
		if (errno != EWOULDBLOCK || GetCurrentTimestamp() > deadline)
			return false;
		(void) WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, nap_ms,
						 PG_WAIT_EXTENSION);
		ResetLatch(MyLatch);
		CHECK_FOR_INTERRUPTS();
	}
	return true;
}

/*
 * Takes the claim, or else waits until its holder has finished; in either case there may be a new
 * image. False if none is to be expected.
 */
bool
td_claim_image(TdImageClaim *claim, TimestampTz deadline)
{
	char path[MAXPGPATH];
	struct stat opened;
	struct stat named;

	name_file(path, claim->scope, DRAFT_SUFFIX);

	int file = OpenTransientFile(path, O_RDWR | O_CREAT | PG_BINARY);

	if (file < 0)
		return false;

	bool is_locked = lock_file(file, deadline) && fstat(file, &opened) == 0;

	if (is_locked && stat(path, &named) == 0 && named.st_ino == opened.st_ino)
	{
		claim->draft = file;
		return true;
	}
	CloseTransientFile(file);
	return is_locked && opened.st_size != DECLINED_BYTES && GetCurrentTimestamp() <= deadline;
}

/* An image must not take the last of the space that the tables need. */
static bool
has_room(int file, size_t bytes)
{
	struct statvfs disk;

	if (fstatvfs(file, &disk) != 0)
		return false;
	errno = ENOSPC;
	return (uint64) disk.f_bavail * disk.f_frsize >= 2 * (uint64) bytes;
}

/* Ends the claim, and puts the image in the place of the arena's memory. False if it cannot. */
bool
td_publish_image(TdImageClaim *claim, const TdArena *arena, const TdImageLabel *label)
{
	char draft[MAXPGPATH];
	char path[MAXPGPATH];
	int file = claim->draft;

	name_file(draft, claim->scope, DRAFT_SUFFIX);
	name_file(path, claim->scope, "");
	if (ftruncate(file, 0) != 0 || !has_room(file, td_arena_bytes(arena)) ||
		pwrite(file, label, sizeof(*label), 0) != sizeof(*label) ||
		!td_arena_write(arena, file, REGION_OFFSET) || rename(draft, path) != 0)
	{
		ereport(LOG, errcode_for_file_access(),
				errmsg("could not write the shared model \"%s\": %m", path),
				errdetail("Each connection loads a copy of its own."));
		td_decline_image(claim);
		return false;
	}

	/* A mapping keeps the file open, and so would keep the lock. */
	(void) flock(file, LOCK_UN);
	claim->draft = -1;
	if (map_region(file, label->region, MAP_FIXED) == MAP_FAILED)
		ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
				errmsg("could not map the shared model \"%s\": %m", path));
	CloseTransientFile(file);
	return true;
}

/* Ends the claim, if it is held, and lets one of those who wait take it. */
void
td_release_claim(TdImageClaim *claim)
{
	char path[MAXPGPATH];

	if (claim->draft < 0)
		return;
	name_file(path, claim->scope, DRAFT_SUFFIX);
	(void) unlink(path);
	CloseTransientFile(claim->draft);
	claim->draft = -1;
}

/* Ends the claim, and tells those who wait not to try in their turn. */
void
td_decline_image(TdImageClaim *claim)
{
	if (ftruncate(claim->draft, DECLINED_BYTES) != 0)
		elog(DEBUG1, "could not mark the draft of a shared model: %m");
	td_release_claim(claim);
}

/* Connections that have mapped it keep it. */
void
td_remove_image(TdScope scope)
{
	(void) unlink(td_image_path(scope));
}
