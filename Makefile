EXTENSION = taxidispatch
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(EXTENSION).control)

ENGINE_SOURCES := $(sort $(shell find src/engine -name "*.c"))
PG_SOURCES := $(sort $(shell find src/pg -name "*.c"))

KERNEL_OBJS := $(patsubst %.c,%.o,$(shell grep -l base/kernel.h $(ENGINE_SOURCES)))

MODULE_big = $(EXTENSION)
OBJS = $(patsubst %.c,%.o,$(ENGINE_SOURCES) $(PG_SOURCES))
FRESH_INSTALL = $(EXTENSION)--$(EXTVERSION).sql
UPGRADES = $(notdir $(wildcard sql/upgrade/*.sql))
DATA_built = $(FRESH_INSTALL) $(UPGRADES)
SCRIPTS_built = td-import td-plot td-report

# No fused multiply-add: a seed must give the same rows on every CPU.
LANGUAGE_FLAGS = -std=gnu11 -ffp-contract=off -fno-math-errno
VECTOR_FLAGS = -O3 -fno-trapping-math
PG_CPPFLAGS = -Isrc
PG_CFLAGS = $(LANGUAGE_FLAGS) -Wno-declaration-after-statement -fno-semantic-interposition
SHLIB_LINK = -lm

# The JIT gains nothing from inlining these functions, and bitcode would need clang.
override with_llvm = no

TEST_OUT = test/out
REGRESS = $(sort $(basename $(notdir $(wildcard test/sql/*.sql))))
REGRESS_OPTS = --inputdir=test --outputdir=$(TEST_OUT) --encoding=UTF8
REGRESS_PREP = $(TEST_OUT)/expected
ISOLATION = $(sort $(basename $(notdir $(wildcard test/specs/*.spec))))
ISOLATION_OPTS = $(REGRESS_OPTS)
EXTRA_CLEAN = $(OBJS:.o=.d) $(IMPORT_OBJS) $(IMPORT_OBJS:.o=.d) $(TEST_OUT)

PG_CONFIG ?= pg_config
export PG_CONFIG
PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))
SERVER_HEADER := $(wildcard $(shell $(PG_CONFIG) --includedir-server 2>/dev/null)/postgres.h)

# The targets in tools/develop.mk install what is missing, so they must work without PGXS.
ifneq ($(and $(PGXS),$(SERVER_HEADER)),)
include $(PGXS)
else
all install installcheck uninstall clean:
	$(error PostgreSQL's server headers were not found: run tools/deps build, or set PG_CONFIG)
endif

.DELETE_ON_ERROR:

$(OBJS): override CFLAGS += -MMD -MP
$(OBJS): Makefile
$(KERNEL_OBJS): override CFLAGS += $(VECTOR_FLAGS)

# Calls within the engine then go straight to their function.
$(ENGINE_SOURCES:.c=.o): override CFLAGS += -fvisibility=hidden
-include $(OBJS:.o=.d)

# The topics are joined in the order of their numbers, whatever their folders.
# The folders are prerequisites too, to notice a file that was removed.
SQL_TOPICS := $(shell ls sql/*/[0-9][0-9]_*.sql | LC_ALL=C sort -t / -k 3)
$(FRESH_INSTALL): $(SQL_TOPICS) $(wildcard sql/*/.)
	cat $(SQL_TOPICS) > $@

$(UPGRADES): %: sql/upgrade/% $(SQL_TOPICS) tools/expand-upgrade.awk
	awk -f tools/expand-upgrade.awk $< > $@

# pg_regress 15 looks for expected/ only in its input and output folders.
$(TEST_OUT)/expected:
	mkdir -p $(@D)
	ln -sfn ../../expected $@

include src/import/import.mk
include tools/plot/plot.mk
include tools/report/report.mk
include tools/develop.mk
