#ifndef TD_IMPORT_HELP_H
#define TD_IMPORT_HELP_H

extern const char help_text[];

#endif
