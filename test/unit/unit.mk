# The solvers without a server, under ASan and UBSan: one program per test/unit/test_*.c.
UNIT_CFLAGS = -std=c11 -D_GNU_SOURCE -DSTALOC_CHECKED -O1 -g -Isrc -ffp-contract=off -MMD -MP -Wall -Wextra -Werror \
	-fsanitize=address,undefined -fno-sanitize-recover=all
UNIT_TESTS = $(wildcard test/unit/test_*.c)
UNIT_SHARED = $(filter-out src/pg/%,$(SOURCES)) src/pg/io/ewkb.c src/pg/io/bit_matrix.c \
	$(filter-out $(UNIT_TESTS),$(wildcard test/unit/*.c))
UNIT_OBJS = $(UNIT_SHARED:%.c=build/unit/%.o)

build/unit/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(UNIT_CFLAGS) -c $< -o $@

build/unit/test_%: build/unit/test/unit/test_%.o $(UNIT_OBJS)
	$(CC) $(UNIT_CFLAGS) $^ $(SOLVER_LIBS) -o $@

build/unit/test_faults: SOLVER_LIBS += -Wl,--wrap=glp_create_prob

.PHONY: unit-programs
.PRECIOUS: build/unit/%.o
unit-programs: $(UNIT_TESTS:test/unit/%.c=build/unit/%)

-include $(wildcard $(UNIT_OBJS:.o=.d) $(UNIT_TESTS:%.c=build/unit/%.d))
