/*
 * Bytes that can be read more than once. What comes from a pipe or an archive is kept, as far as it
 * has been asked for, in a temporary file that has no name.
 */
#ifndef TD_IMPORT_SOURCE_H
#define TD_IMPORT_SOURCE_H

#include "import/parse/text.h"

/* Gives the next bytes, or none at the end. */
typedef size_t (*Producer)(void *state, char *buffer, size_t room);

typedef struct Source
{
	const char *name;
	int fd;
	int64_t size;	  /* so far */
	int64_t consumed; /* bytes handed out */
	int64_t unpacked; /* bytes made from it, if it is a root */
	Producer produce; /* NULL once all is there */
	void *state;
	struct Source *root; /* the file that the user named */
} Source;

extern void source_open(Source *source, const char *path);
extern void source_derive(Source *source, Source *from, const char *name, Producer produce,
						  void *state);
extern size_t source_read(Source *source, int64_t offset, char *buffer, size_t room);
extern int64_t source_whole_size(Source *source);
extern double source_share(const Source *source, int64_t offset);
extern void source_close(Source *source);
extern size_t read_descriptor(void *fd, char *buffer, size_t room);

#endif
