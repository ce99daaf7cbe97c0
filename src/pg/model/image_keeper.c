/*
 * A server has one keeper for as long as it has images. The keeper connects to no database. It
 * removes the images of dropped extensions, and all of them at a clean shutdown, after which
 * pg_checksums would take them for damaged tables.
 */
#include "postgres.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/relpath.h"
#include "miscadmin.h"
#include "postmaster/bgworker.h"
#include "postmaster/interrupt.h"
#include "storage/fd.h"
#include "storage/latch.h"
#include "utils/memutils.h"
#include "utils/wait_event.h"

#include "pg/model/image.h"
#include "pg/model/image_keeper.h"

#define ROUND_MS 5000

/* The keeper holds a lock on this directory, which needs no file of its own to clear away. */
#define POST "base"

/* A connection that looks for the keeper holds that lock for an instant. */
#define TRIES_FOR_POST 10
#define MICROSECONDS_BETWEEN_TRIES 5000

/* Starts the keeper unless it runs. Images work without it. */
void
td_ensure_image_keeper(void)
{
	BackgroundWorker keeper = {.bgw_name = "taxidispatch model keeper",
							   .bgw_type = "taxidispatch model keeper",
							   .bgw_flags = BGWORKER_SHMEM_ACCESS,
							   .bgw_start_time = BgWorkerStart_ConsistentState,
							   .bgw_restart_time = BGW_NEVER_RESTART,
							   .bgw_library_name = "$libdir/taxidispatch",
							   .bgw_function_name = "td_keep_images"};
	int post = OpenTransientFile(POST, O_RDONLY);

	if (post < 0)
		return;

	bool is_vacant = flock(post, LOCK_SH | LOCK_NB) == 0;

	CloseTransientFile(post);
	if (is_vacant && !RegisterDynamicBackgroundWorker(&keeper, NULL))
		elog(DEBUG1, "there is no background worker to spare for the keeper of shared models");
}

/* The paths of the entries that are named by an OID. */
static List *
numbered_in(const char *directory)
{
	DIR *listing = AllocateDir(directory);
	List *paths = NIL;

	for (struct dirent *entry; (entry = ReadDirExtended(listing, directory, DEBUG1)) != NULL;)
	{
		if (isdigit((unsigned char) entry->d_name[0]))
			paths = lappend(paths, psprintf("%s/%s", directory, entry->d_name));
	}
	FreeDir(listing);
	return paths;
}

static List *
all_images(void)
{
	const List *tablespaces = numbered_in("pg_tblspc");
	List *databases = numbered_in("base");
	List *images = NIL;

	for (int i = 0; i < list_length(tablespaces); i++)
		databases =
			list_concat(databases, numbered_in(psprintf("%s/" TABLESPACE_VERSION_DIRECTORY,
														(char *) list_nth(tablespaces, i))));
	for (int i = 0; i < list_length(databases); i++)
		images = list_concat(images, td_images_in(list_nth(databases, i)));
	return images;
}

static bool
has_its_tables(const char *image)
{
	TdImageLabel label;
	struct stat witness;

	return td_read_image_label(image, &label) &&
		   strstr(image, psprintf("/%u/t", label.database)) != NULL &&
		   stat(label.witness, &witness) == 0 && witness.st_size > 0;
}

/* Whether any is left. */
static bool
remove_images(bool all)
{
	const List *images = all_images();
	bool any_left = false;

	for (int i = 0; i < list_length(images); i++)
	{
		if (all || !has_its_tables(list_nth(images, i)))
			(void) unlink(list_nth(images, i));
		else
			any_left = true;
	}
	MemoryContextReset(CurrentMemoryContext);
	return any_left;
}

static bool
take_post(int post)
{
	for (int try = 0; try < TRIES_FOR_POST; try++)
	{
		if (flock(post, LOCK_EX | LOCK_NB) == 0)
			return true;
		pg_usleep(MICROSECONDS_BETWEEN_TRIES);
	}
	return false;
}

void
td_keep_images(Datum unused)
{
	int post = BasicOpenFile(POST, O_RDONLY);

	pqsignal(SIGTERM, SignalHandlerForShutdownRequest);
	BackgroundWorkerUnblockSignals();
	MemoryContextSwitchTo(
		AllocSetContextCreate(TopMemoryContext, "taxidispatch keeper", ALLOCSET_DEFAULT_SIZES));

	/* It looks once more after leaving its post, for an image whose maker still found it there. */
	while (!ShutdownRequestPending && remove_images(false) && take_post(post))
	{
		do
		{
			(void) WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, ROUND_MS,
							 PG_WAIT_EXTENSION);
			ResetLatch(MyLatch);
		} while (!ShutdownRequestPending && remove_images(false));
		(void) flock(post, LOCK_UN);
	}
	if (ShutdownRequestPending)
		(void) remove_images(true);
}
