# Linters and type checkers. Each C file has a stamp, so that only changed ones are read again.

C_FILES := $(sort $(shell find cli plots io analysis solver core tests bench validation -name '*.[ch]'))
TIDY_STAMPS := $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES)))
SCRIPTS := .ci/run $(sort $(shell find scripts plots bench validation tests -name '*.sh'))
TYPED_FOLDERS := $(sort $(foreach d,bench validation scripts,$(if $(wildcard $(d)/*.py),$(d))))

$(BUILD)/tidy/%.ok: %.c .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(LANGUAGE) $(INCLUDES) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

.PHONY: lint lint-format lint-scripts strict format
lint: lint-format lint-scripts $(TIDY_STAMPS) ## clang-format, clang-tidy, flake8, mypy, shellcheck

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-scripts:
	@shellcheck $(SCRIPTS)
	@$(PYTHON) -m flake8 .
	@for folder in $(TYPED_FOLDERS); do $(PYTHON) -m mypy $$folder || exit 1; done

strict: ## build with every warning as an error
	@$(MAKE) --no-print-directory all BUILD=$(BUILD)/strict CFLAGS="-O3 -Werror"

format: ## lay out all C as clang-format does
	@clang-format -i $(C_FILES)
