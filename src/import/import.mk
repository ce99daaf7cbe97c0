# td-import, a client program that shares the engine's way of finding a point's zone.

IMPORT_SOURCES := $(sort $(shell find src/import -name "*.c"))
IMPORT_OBJS = $(IMPORT_SOURCES:.c=.o)
IMPORT_ENGINE_OBJS = $(patsubst %,src/engine/%.o,base/env base/maths city/zones city/point city/place city/shapes)
IMPORT_CPPFLAGS = -D_GNU_SOURCE -DTD_VERSION='"$(EXTVERSION)"' \
	-isystem $(shell $(PG_CONFIG) --includedir 2>/dev/null)
PARSER_LIBS = -lutf8proc -ljansson -lm

# Where iconv is a library of its own, as beside conda's PostgreSQL, so is its header.
ICONV_LIBS = $(shell echo 'int main(void) { return 0; }' | \
	$(CC) -x c - -o /dev/null $(LDFLAGS) -liconv 2>/dev/null && echo -liconv)

$(IMPORT_OBJS): override CFLAGS += $(IMPORT_CPPFLAGS) -MMD -MP
$(IMPORT_OBJS): Makefile src/import/import.mk $(EXTENSION).control | import-headers
-include $(IMPORT_OBJS:.o=.d)

.PHONY: import-headers
import-headers:
	@printf '#include <%s>\n' archive.h jansson.h libpq-fe.h utf8proc.h zlib.h | \
		$(CC) $(CPPFLAGS) $(IMPORT_CPPFLAGS) -E - >/dev/null || \
		{ echo 'td-import needs libarchive, Jansson, libpq, utf8proc and zlib: run tools/deps build' >&2; exit 1; }

td-import: $(IMPORT_OBJS) $(IMPORT_ENGINE_OBJS)
	$(CC) $(CFLAGS) -o $@ $^ $(LDFLAGS) $(LDFLAGS_EX) $(libpq) -larchive -lz -ldl $(PARSER_LIBS) $(ICONV_LIBS)
