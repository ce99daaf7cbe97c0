# Each test/unit/test_*.c is a program, linked with its neighbours and the engine, under sanitizers.
# Those of td-import are linked with its parsers instead.

UNIT_OUT = $(TEST_OUT)/unit
SANITIZERS = -fno-omit-frame-pointer -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
UNIT_FLAGS = $(LANGUAGE_FLAGS) -Isrc -Wall -g -O1 $(SANITIZERS)
UNIT_MAINS = $(filter test/unit/test_%,$(UNIT_SOURCES))
UNIT_SHARED = $(filter-out $(UNIT_MAINS) test/unit/import_%,$(UNIT_SOURCES)) $(ENGINE_SOURCES)
PARSER_SHARED = $(wildcard test/unit/import_*.c src/import/parse/*.c) test/unit/harness.c src/engine/base/env.c
UNIT_PROGRAMS = $(UNIT_MAINS:test/unit/%.c=$(UNIT_OUT)/%)
PARSER_PROGRAMS = $(filter $(UNIT_OUT)/test_import_%,$(UNIT_PROGRAMS))

$(UNIT_OUT)/%.o: %.c Makefile tools/test/unit.mk
	@mkdir -p $(@D)
	$(CC) $(UNIT_FLAGS) $(if $(findstring import,$<),-D_GNU_SOURCE) -MMD -MP -c -o $@ $<

# Sanitizers would keep these loops from being vectorised, and it is the vector code that is tested.
$(KERNEL_OBJS:%=$(UNIT_OUT)/%): UNIT_FLAGS = $(LANGUAGE_FLAGS) -Isrc -Wall -g $(VECTOR_FLAGS)

$(filter-out $(PARSER_PROGRAMS),$(UNIT_PROGRAMS)): $(UNIT_OUT)/%: $(UNIT_OUT)/test/unit/%.o \
		$(UNIT_SHARED:%.c=$(UNIT_OUT)/%.o)
	$(CC) $(UNIT_FLAGS) -o $@ $^ -lm

$(PARSER_PROGRAMS): $(UNIT_OUT)/%: $(UNIT_OUT)/test/unit/%.o $(PARSER_SHARED:%.c=$(UNIT_OUT)/%.o)
	$(CC) $(UNIT_FLAGS) -o $@ $^ $(PARSER_LIBS)

-include $(patsubst %.c,$(UNIT_OUT)/%.d,$(sort $(UNIT_MAINS) $(UNIT_SHARED) $(PARSER_SHARED)))

# libFuzzer on the parsers. It keeps its corpus, and any input that fails, in FUZZ_OUT.
FUZZ_OUT = $(TEST_OUT)/fuzz
FUZZ_SECONDS = 180

.PHONY: fuzz
fuzz:
	@tools/deps build fuzz
	@mkdir -p $(FUZZ_OUT)/corpus
	clang $(UNIT_FLAGS) -Wno-missing-braces -D_GNU_SOURCE -fsanitize=fuzzer -o $(FUZZ_OUT)/parsers \
		$(PARSER_SHARED) $(PARSER_LIBS)
	@awk '{ gsub(/~/, "\n"); printf "%s", $$0 >("$(FUZZ_OUT)/corpus/seed-" NR) }' test/unit/import_seeds.txt
	$(FUZZ_OUT)/parsers -max_total_time=$(FUZZ_SECONDS) -max_len=1000 -timeout=5 -verbosity=0 \
		-print_final_stats=1 -artifact_prefix=$(FUZZ_OUT)/ $(FUZZ_OUT)/corpus
