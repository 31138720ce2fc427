# The main job in small: a coarse inverted flag, its POD and DMD, and figures of them.

DEMO := $(BUILD)/demo
DEMO_FIGURES := $(addprefix $(DEMO)/,field.png history.png timelapse.png pod-spectrum.png \
    pod-modes.png dmd-spectrum.png dmd-modes.png)
DEMO_PLOT := $(BUILD)/bin/ibfsi-plot

.PHONY: demo demo-build
demo: demo-build all $(DEMO_FIGURES) $(DEMO)/report.html ## run a coarse flag, analyse it and draw it
	@echo "The figures are in $(DEMO). Start with $(DEMO)/report.html"

# Compiling is most of the wait, so it uses every core even without -j.
demo-build:
	@$(if $(filter -j%,$(MAKEFLAGS)),:,$(MAKE) --no-print-directory -j$$(getconf _NPROCESSORS_ONLN) all)

# After `all`, so that the run has the cores to itself under -j.
$(DEMO)/flag.h5: cases/inverted-flag-coarse.ini $(BUILD)/bin/ibfsi-run | all
	@mkdir -p $(@D)
	$(BUILD)/bin/ibfsi-run $< -o $@ --force

$(DEMO)/flag.%.h5: $(DEMO)/flag.h5 $(BUILD)/bin/ibfsi-%
	$(BUILD)/bin/ibfsi-$* $< -o $@

$(DEMO)/%-spectrum.png: $(DEMO)/flag.%.h5 $(DEMO_PLOT)
	$(DEMO_PLOT) spectrum $< -o $@

$(DEMO)/%-modes.png: $(DEMO)/flag.%.h5 $(DEMO_PLOT)
	$(DEMO_PLOT) modes $< -o $@

$(addprefix $(DEMO)/,field.png history.png timelapse.png report.html): $(DEMO)/flag.h5 $(DEMO_PLOT)
	$(DEMO_PLOT) $(basename $(@F)) $< -o $@
