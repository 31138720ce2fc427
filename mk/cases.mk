# The files of cases/ are built into ibfsi-run, for --list-cases and --print-case. The folder is a
# prerequisite too, so that a removed case goes as well.

SHIPPED_CASES := $(sort $(wildcard cases/*.ini))

$(BUILD)/obj/shipped_cases.o: scripts/embed-cases.sh cli/run/shipped.h cases/. $(SHIPPED_CASES)
	@mkdir -p $(@D)
	@scripts/embed-cases.sh $(SHIPPED_CASES) >$(@:.o=.c)
	@$(COMPILE) -c $(@:.o=.c) -o $@

$(LIBRARY): $(BUILD)/obj/shipped_cases.o
