/* Gives any bytes to td-import's parsers, and aborts if one of them breaks a promise. */
#ifndef TD_TEST_IMPORT_FUZZ_H
#define TD_TEST_IMPORT_FUZZ_H

#include <stddef.h>
#include <stdint.h>

/* The first byte chooses the parsers. import_seeds.txt has an input a line, with ~ for a line end.
 */
extern int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
