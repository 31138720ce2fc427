# `make help` lists the targets. Sources, commands and tests are found by their folder.

ifneq ($(filter deps,$(MAKECMDGOALS)),)
# The compiler flags come from the packages, so other goals wait for them in a second make.
LATER := $(filter-out deps,$(MAKECMDGOALS))
.PHONY: deps after-deps $(LATER)
deps:
	@scripts/deps.sh
after-deps: deps
	@$(MAKE) --no-print-directory $(LATER)
$(LATER): after-deps ; @:
else
.DEFAULT_GOAL := all
include mk/build.mk
include $(filter-out mk/build.mk,$(sort $(wildcard mk/*.mk)))

.PHONY: help
help: ## list these targets
	@echo "make deps          install the libraries, or list them where there is no apt"
	@awk -F':.*## ' '/^[a-z-]+:.*## / { printf "make %-13s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
endif
