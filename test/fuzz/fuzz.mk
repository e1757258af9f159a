# One libFuzzer program per test/fuzz/fuzz_*.c, under ASan and UBSan.
FUZZ_CC ?= clang
FUZZ_SECONDS ?= 60
FUZZ_CFLAGS = $(UNIT_CFLAGS) -fsanitize=fuzzer
FUZZ_TARGETS = $(wildcard test/fuzz/fuzz_*.c)
FUZZ_SHARED = $(wildcard src/base/*.c src/mip/*.c src/search/*.c) src/geo/lines.c src/geo/space.c src/pg/io/ewkb.c \
	src/pg/io/bit_matrix.c src/pg/io/description.c test/unit/harness.c test/fuzz/fuzz.c

build/fuzz/%.o: %.c
	@mkdir -p $(@D)
	$(FUZZ_CC) $(FUZZ_CFLAGS) -c $< -o $@

build/fuzz/fuzz_%: build/fuzz/test/fuzz/fuzz_%.o $(FUZZ_SHARED:%.c=build/fuzz/%.o)
	$(FUZZ_CC) $(FUZZ_CFLAGS) $^ $(SOLVER_LIBS) -o $@

.PHONY: fuzz
.PRECIOUS: build/fuzz/%.o
fuzz: $(FUZZ_TARGETS:test/fuzz/%.c=build/fuzz/%)
	@for target in $(FUZZ_TARGETS); do test/fuzz/run.sh $$target $(FUZZ_SECONDS) || exit; done
	@STALOC_ARRAY_ROUNDS=$$((40 * $(FUZZ_SECONDS))) STALOC_ARRAY_SEED=0.$$$$ STALOC_TEST_SECONDS=$$((10 * $(FUZZ_SECONDS) + 300)) \
		tools/test.sh test/tap/random_arrays.sql

-include $(wildcard build/fuzz/*/*/*.d build/fuzz/*/*/*/*.d)
