/*
 * An image is a loaded model in a file, which connections map at the address where it was built.
 * A scenario has at most one, which is never changed, only replaced.
 */
#ifndef TD_PG_IMAGE_H
#define TD_PG_IMAGE_H

#include "datatype/timestamp.h"
#include "nodes/pg_list.h"

#include "pg/model/arena.h"
#include "pg/model/cache_token.h"

typedef struct TdImageLabel
{
	uint64 version; /* of the rows, their tables and the library */
	TdScope scope;
	Oid database;	   /* a copy of a database has copies of its images */
	char witness[128]; /* a table's file, which is emptied when the extension is dropped */
	TdRegion region;
	void *root; /* within the region */
} TdImageLabel;

/* The right to make a scenario's image, which one connection has at a time. */
typedef struct TdImageClaim
{
	TdScope scope;
	int draft; /* the open file; negative if the right is not held */
} TdImageClaim;

extern void td_image_init(void);
extern uint64 td_image_layout(void);

extern char *td_image_path(TdScope scope);
extern List *td_images_in(const char *directory);
extern bool td_read_image_label(const char *path, TdImageLabel *label);
extern void *td_map_image(TdScope scope, uint64 version, MemoryContext owner);

extern bool td_claim_image(TdImageClaim *claim, TimestampTz deadline);
extern bool td_publish_image(TdImageClaim *claim, const TdArena *arena, const TdImageLabel *label);
extern void td_decline_image(TdImageClaim *claim);
extern void td_release_claim(TdImageClaim *claim);
extern void td_remove_image(TdScope scope);

#endif
