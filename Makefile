EXTENSION = staloc
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" staloc.control)

MODULE_big = staloc
SOURCES := $(sort $(shell find src -name "*.c"))
OBJS = $(SOURCES:.c=.o)
DATA_built = build/staloc--$(EXTVERSION).sql
DATA = $(wildcard sql/staloc--*--*.sql)
REGRESS = $(basename $(notdir $(sort $(wildcard test/sql/*.sql))))
REGRESS_OPTS = --inputdir=test
EXTRA_CLEAN = build $(OBJS:.o=.d)

# Fused multiply-add would make results differ between machines. GCC 12 can address an array in a loop from
# a null base, and then drop the loop's stores as impossible, unless address 0 counts as valid.
PG_CFLAGS = -std=c11 -O3 -ffp-contract=off -fno-delete-null-pointer-checks -fno-math-errno -MMD -MP -Wextra \
	-Wno-unused-parameter -Wno-declaration-after-statement -fno-semantic-interposition $(WERROR)
# As system headers, PostgreSQL's macros are exempt from our warnings.
PG_CPPFLAGS = -Isrc -D_GNU_SOURCE -isystem $(includedir_server)
SOLVER_LIBS = -lglpk -lproj -lm
# Binding our own symbols first keeps other extensions' names from replacing them.
SHLIB_LINK = $(SOLVER_LIBS) $(if $(filter Linux,$(shell uname)),-Xlinker -Bsymbolic)
# The solvers are too large to inline into a query, so JIT bitcode would only cost build time.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))
SERVER_HEADER := $(wildcard $(shell $(PG_CONFIG) --includedir-server 2>/dev/null)/postgres.h)

# test, demo, bench and deb install the headers themselves, so they must parse without PGXS.
ifneq ($(and $(PGXS),$(SERVER_HEADER)),)
include $(PGXS)
-include $(OBJS:.o=.d)
else
all install installcheck:
	@echo "The PostgreSQL server headers are missing: run tools/setup.sh build" >&2; exit 1
endif

$(DATA_built): sql/twins.awk $(sort $(wildcard sql/[0-9]*.sql))
	@mkdir -p build
	awk -f $^ > $@.part && mv $@.part $@

include test/unit/unit.mk
include test/fuzz/fuzz.mk
include test/truth/truth.mk

export TRACKS DEMAND RADIUS STALOC_DATA STALOC_SERVERS
.PHONY: test test-integration test-servers test-truth test-valgrind lint demo soho bench deb dist qgis-plugin
test:
	@tools/test.sh $(SUITES)
test-integration:
	@tools/test.sh $(or $(FILES),integration)
test-servers:
	@SUITES="$(SUITES)" test/servers/run.sh $(SERVERS)
test-truth:
	@STALOC_TRUTH_CASES=$(or $(CASES),850) STALOC_TEST_SECONDS=$${STALOC_TEST_SECONDS:-7200} \
		tools/test.sh $(or $(FILES),truth)
test-valgrind:
	@STALOC_VALGRIND=1 STALOC_TEST_SECONDS=$${STALOC_TEST_SECONDS:-3600} tools/test.sh $(or $(FILES),tap)
lint:
	@tools/test.sh lint
demo:
	@tools/demo.sh
soho:
	@tools/setup.sh demo && PYTHONPATH=tools /usr/bin/python3 -m demo.samples demo-output/soho
bench:
	@tools/bench.sh $(FAMILIES)
deb:
	@tools/package/deb.sh
dist:
	@tools/package/dist.sh
qgis-plugin:
	@tools/package/qgis_plugin.py
