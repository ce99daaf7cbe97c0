# Targets for trying, testing and checking. None installs the extension into the system.

SUITES = unit regress isolation pgtap released shell doc paper
UNIT_SOURCES := $(wildcard test/unit/*.c)
C_FILES := $(ENGINE_SOURCES) $(PG_SOURCES) $(IMPORT_SOURCES) $(UNIT_SOURCES) \
	$(sort $(shell find src -name "*.h")) $(wildcard test/bench/*.c test/unit/*.h)

.PHONY: demo psql paper bench test $(SUITES:%=test-%) test-quick test-valgrind test-major test-deb format dist deb

# With TRIPS=FILE, on your own records: see doc/import.md.
demo: $(if $(TRIPS),report-libraries)
	@tools/deps build server
	@tools/with-server tools/demo $(IMPORT_FLAGS)

psql:
	@tools/deps build server
	@tools/with-server --create-extension psql

paper:
	@tools/deps build server figures
	@tools/with-server tools/paper

# All benchmarks but the street, or with B='name ...' those of test/bench. They need an idle machine.
bench:
	@tools/deps build server test
	@tools/with-server tools/bench $(B)

$(TEST_OUT)/lookahead: test/bench/lookahead.c test/unit/literal.c test/unit/harness.c \
		$(ENGINE_SOURCES:.c=.o)
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE_FLAGS) -Isrc -O2 -o $@ $^ -lm

test: report-libraries
	@tools/deps build server unit test dist
	@tools/with-server tools/test/run $(SUITES)

test-quick:
	@tools/deps build server unit test
	@tools/with-server tools/test/run regress quick doc

# One suite, or with T=name one file of it. The engine's own tests need no server.
test-unit:
	@tools/deps build unit
	@T='$(T)' tools/test/run unit

$(patsubst %,test-%,$(filter-out unit,$(SUITES))): test-%:
	@tools/deps build server unit test dist
	@T='$(T)' tools/with-server tools/test/run $*

test-shell: report-libraries

# The pgTAP files, or with T=name one of them, under valgrind. It is too slow for CI.
test-valgrind:
	@tools/deps build server unit test valgrind
	@T='$(T)' tools/with-server tools/test/run valgrind

# Each Debian suite has one major version of PostgreSQL. These two targets need root.
DEBIAN_15 = bookworm
DEBIAN_17 = trixie
DEBIAN_18 = forky
DEBIAN = $(or $(DEBIAN_$(PG)),$(error Give PG=15, PG=17 or PG=18, or a Debian suite as DEBIAN=NAME))

# The README's two commands, on a fresh machine that has that version.
test-major:
	@tools/in-root $(DEBIAN) sh -c 'make demo && pg_config --version && make test'

test-deb:
	@tools/deps unit
	@TD_KEEP_ROOT= prove --norc --verbose --exec 'tools/in-root $(DEBIAN) bash' test/shell/root/deb.sh

format:
	@tools/deps format
	clang-format -i $(C_FILES)

dist: report-libraries
	@tools/deps dist
	@tools/dist $(EXTENSION) $(EXTVERSION) $(REPORT_LIBRARIES)

deb: report-libraries
	@tools/deps build deb
	@tools/deb/build $(EXTVERSION)

include tools/test/unit.mk
include tools/lint/lint.mk
