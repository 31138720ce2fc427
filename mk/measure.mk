# Benchmarks and validation. bench/NAME.c is a program that a bench_*.py script runs.

BENCH_PROGRAMS := $(patsubst bench/%.c,$(BUILD)/bench/%,$(wildcard bench/*.c))

$(BUILD)/bench/%: $(BUILD)/obj/bench/%.o $(LIBRARY)
	@mkdir -p $(@D)
	@$(LINK) $^ $(LIBS) -o $@

.PHONY: bench validate
bench: all $(BENCH_PROGRAMS) ## time the hot paths against baselines; ONLY=step chooses one
	@$(PYTHON) -B bench/run.py $(BUILD) $(ONLY)

validate: all ## run the published cases; ONLY=NAME or ONLY=quick chooses some
	@$(PYTHON) -B validation/run.py $(BUILD) $(ONLY)
