# tests/unit/test_*.c are cmocka programs; other C files there are shared by all of them.
# tests/commands/test_*.py try the commands from outside, against NumPy and h5py.

UNIT_MAINS := $(sort $(wildcard tests/unit/test_*.c))
UNIT_SHARED := $(filter-out $(UNIT_MAINS),$(wildcard tests/unit/*.c))
UNIT_TESTS := $(UNIT_MAINS:tests/unit/%.c=$(BUILD)/tests/%)
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

$(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o $(UNIT_SHARED:%.c=$(BUILD)/obj/%.o) $(LIBRARY)
	@mkdir -p $(@D)
	@$(LINK) $^ $(LIBS) -lcmocka -o $@

.PHONY: test sanitize
test: all $(UNIT_TESTS) $(MPI_COMMANDS) ## run the tests; PICK="-k pod" chooses some
	@IBFSI_BUILD=$(abspath $(BUILD)) $(PYTHON) -m pytest -q -n auto tests/commands $(PICK)

sanitize: ## run the quick tests under ASan and UBSan
	@$(MAKE) --no-print-directory test BUILD=$(BUILD)/sanitize CFLAGS="-O1 -g $(SANITIZERS)" \
	    PICK="-m 'not slow' $(PICK)"
