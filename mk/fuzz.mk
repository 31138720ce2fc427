# tests/fuzz/fuzz_NAME.c is a libFuzzer target. Its corpus, and any input that fails, are kept in
# build/fuzz/NAME.

FUZZ_SECONDS ?= 600
FUZZ_CC ?= clang
FUZZ_NAMES := $(or $(ONLY),$(patsubst tests/fuzz/fuzz_%.c,%,$(sort $(wildcard tests/fuzz/fuzz_*.c))))

$(BUILD)/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(LIBRARY)
	@$(LINK) -fsanitize=fuzzer $^ $(LIBS) -o $@

.PHONY: fuzz fuzz-targets
fuzz-targets:
	@echo 'int LLVMFuzzerTestOneInput(void) { return 0; }' | \
	    $(FUZZ_CC) -fsanitize=fuzzer,address -fopenmp -x c - -o /dev/null 2>/dev/null || \
	    { echo "Fuzzing needs clang with libFuzzer and OpenMP. On Debian or Ubuntu:" \
	           "apt-get install clang libclang-rt-dev libomp-dev" >&2; exit 1; }
	@$(MAKE) --no-print-directory $(FUZZ_NAMES:%=$(BUILD)/fuzz/fuzz_%) BUILD=$(BUILD)/fuzz \
	    CC="$(FUZZ_CC)" CFLAGS="-O1 -g -fsanitize=fuzzer-no-link $(SANITIZERS)" \
	    SOURCES="$(filter-out cli/% plots/% analysis/%,$(SOURCES))"

fuzz: fuzz-targets ## fuzz each parser for FUZZ_SECONDS (600); ONLY=table chooses one
	@for name in $(FUZZ_NAMES); do \
	    folder=$(BUILD)/fuzz/$$name; \
	    $(PYTHON) -B tests/fuzz/seeds.py $$name $$folder/corpus && \
	    $(BUILD)/fuzz/fuzz_$$name -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=60 \
	        -artifact_prefix=$$folder/ $$folder/corpus || exit 1; \
	done
