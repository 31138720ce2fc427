# Benchmarks and validation. bench/NAME.c is a program that a bench_*.py script runs.

BENCH_PROGRAMS := $(patsubst bench/%.c,$(BUILD)/bench/%,$(wildcard bench/*.c))

$(BUILD)/bench/%: $(BUILD)/obj/bench/%.o $(LIBRARY)
	@mkdir -p $(@D)
	@$(LINK) $^ $(LIBS) -o $@

STAGE := $(BUILD)/stage

.PHONY: bench validate figures
bench: all $(BENCH_PROGRAMS) $(if $(HAS_MPI),$(BUILD)/mpi/bench/step) ## time the hot paths; ONLY=step chooses some
	@IBPM="$(IBPM)" $(PYTHON) -B bench/run.py $(BUILD) $(ONLY)

validate: $(STAGE)/bin ## run the published cases; ONLY=NAME or ONLY=quick chooses some
	@$(PYTHON) -B validation/run.py $(STAGE)/bin $(BUILD)/validation $(ONLY)

figures: $(STAGE)/bin ## draw the papers' kinds of figure from the archives of `make validate`
	@scripts/figures.sh $(STAGE)/bin $(BUILD)/validation $(BUILD)/figures

# Both use the commands as installed. A copy also lets a long validation outlive a rebuild.
$(STAGE)/bin: $(COMMANDS)
	@$(MAKE) --no-print-directory install-commands DESTDIR= BINDIR=$@
	@touch $@
