# Each test/unit/test_*.c is a program, linked with its neighbours and the engine, under sanitizers.

UNIT_OUT = $(TEST_OUT)/unit
UNIT_FLAGS = $(LANGUAGE_FLAGS) -Isrc -Wall -g -O1 -fno-omit-frame-pointer \
	-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
UNIT_MAINS = $(filter test/unit/test_%,$(UNIT_SOURCES))
UNIT_SHARED = $(filter-out $(UNIT_MAINS),$(UNIT_SOURCES)) $(ENGINE_SOURCES)
UNIT_PROGRAMS = $(UNIT_MAINS:test/unit/%.c=$(UNIT_OUT)/%)

$(UNIT_OUT)/%.o: %.c Makefile tools/test/unit.mk
	@mkdir -p $(@D)
	$(CC) $(UNIT_FLAGS) -MMD -MP -c -o $@ $<

# Sanitizers would keep these loops from being vectorised, and it is the vector code that is tested.
$(UNIT_OUT)/src/engine/base/vector.o: UNIT_FLAGS = $(LANGUAGE_FLAGS) -Isrc -Wall -g $(VECTOR_FLAGS)

$(UNIT_PROGRAMS): $(UNIT_OUT)/%: $(UNIT_OUT)/test/unit/%.o $(UNIT_SHARED:%.c=$(UNIT_OUT)/%.o)
	$(CC) $(UNIT_FLAGS) -o $@ $^ -lm

-include $(patsubst %.c,$(UNIT_OUT)/%.d,$(UNIT_MAINS) $(UNIT_SHARED))
