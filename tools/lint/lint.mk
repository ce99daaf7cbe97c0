# make lint runs every check, even after one has failed; each is also a target of its own.

LINTS = $(addprefix lint-,compiler format tidy engine layers shell python page plpgsql)
C_SOURCES = $(filter %.c,$(C_FILES))
SHELL_SCRIPTS = $(shell grep -rlE --exclude-dir=node_modules '^.(!/usr/bin/env bash| shellcheck shell=)' \
	.ci tools $(wildcard test/release test/shell test/bench doc/examples))
PYTHON_FILES = $(shell find tools test doc -name '*.py' -not -path '$(TEST_OUT)/*' -not -path '*/node_modules/*')

# PostgreSQL's headers count as system headers, so that only our own code is judged.
LINT_CPPFLAGS = -Isrc $(IMPORT_CPPFLAGS) -isystem $(dir $(SERVER_HEADER))
LINT_WARNINGS = -Wall -Wextra -Wshadow -Wvla -Wmissing-prototypes -Wstrict-prototypes \
	-Wpointer-arith -Wformat-security -Wimplicit-fallthrough -Wno-unused-parameter \
	-Wno-missing-field-initializers -Werror

.PHONY: lint $(LINTS) $(C_SOURCES:%=compile/%) $(C_SOURCES:%=tidy/%)

lint:
	@tools/deps build server format lint
	@$(MAKE) --no-print-directory --keep-going --output-sync -j$$(getconf _NPROCESSORS_ONLN) $(LINTS)

lint-compiler: $(C_SOURCES:%=compile/%)
$(C_SOURCES:%=compile/%): compile/%:
	@$(CC) $(LANGUAGE_FLAGS) $(LINT_CPPFLAGS) $(LINT_WARNINGS) -O2 -fno-strict-aliasing \
		-S -o - $* > /dev/null

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-tidy: $(C_SOURCES:%=tidy/%)
$(C_SOURCES:%=tidy/%): tidy/%:
	@report=$$(clang-tidy --quiet $* -- $(LANGUAGE_FLAGS) $(LINT_CPPFLAGS) 2>&1) || \
		{ printf '%s\n' "$$report"; exit 1; }

# Without the server's include path any PostgreSQL header is an error; src/pg is sought by name.
lint-engine:
	@headers=$$($(CC) -Isrc -M $(filter src/engine/%,$(C_FILES))) && \
		if echo "$$headers" | grep -E '/pg/|/postgresql/|/(libpq|postgres|pg_config)[^/ ]*\.h'; then \
			echo 'src/engine must not depend on PostgreSQL or on src/pg'; exit 1; \
		fi

lint-layers:
	@tools/lint/layers

# The parts of an installed command share their variables, so they are checked as one script.
lint-shell: td-plot td-report
	@shellcheck --external-sources $(SHELL_SCRIPTS) td-plot td-report

lint-python:
	@flake8 --config tools/lint/python.cfg $(PYTHON_FILES)
	@mypy --config-file tools/lint/python.cfg --no-error-summary $(PYTHON_FILES)

lint-page:
	@tools/test/fetch-page-tools
	@cd tools/report/page && node_modules/.bin/tsc && node_modules/.bin/eslint --max-warnings 0
	@tools/report/page/node_modules/.bin/eslint --max-warnings 0 --config tools/report/page/eslint.config.mjs test/shell/lib/*.mjs

lint-plpgsql:
	@tools/with-server --create-extension psql -Xq -v ON_ERROR_STOP=1 -f tools/lint/plpgsql.sql
