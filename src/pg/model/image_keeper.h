/* A background worker that removes images at the times when no connection can. */
#ifndef TD_PG_IMAGE_KEEPER_H
#define TD_PG_IMAGE_KEEPER_H

extern void td_ensure_image_keeper(void);
extern PGDLLEXPORT void td_keep_images(Datum unused);

#endif
