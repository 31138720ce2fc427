# The library and the commands. cli/ibfsi-NAME.c is the main of the command ibfsi-NAME.

BUILD ?= build
CFLAGS ?= -O3 -g
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
PACKAGES := hdf5 openblas lapacke fftw3 inih muparser jansson matio libzip zlib arpack

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wformat=2 -Wvla
INCLUDES := -I. -D_GNU_SOURCE \
    $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(PACKAGES) 2>/dev/null))
LANGUAGE := -std=c11 -fopenmp -ffp-contract=fast -fno-math-errno
# These have no pkg-config file, and their names differ between systems.
SPARSE_LIBS ?= -ldmumps_seq -lzmumps_seq -lmetis
LIBS := -Wl,--as-needed $(SPARSE_LIBS) \
    $(shell pkg-config --libs $(PACKAGES) 2>/dev/null) -lhdf5_hl -lm
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(INCLUDES) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) -fopenmp $(CFLAGS) $(LDFLAGS)

MAINS := $(sort $(wildcard cli/ibfsi-*.c))
SOURCES := $(filter-out $(MAINS) core/ranks_mpi.c, \
    $(sort $(shell find cli plots io analysis solver core -name '*.c')))
OBJECTS := $(SOURCES:%.c=$(BUILD)/obj/%.o)
LIBRARY := $(BUILD)/libibfsi.a
COMMANDS := $(MAINS:cli/%.c=$(BUILD)/bin/%)

.PHONY: all clean have-packages
.SECONDARY:
.DELETE_ON_ERROR:

all: $(COMMANDS) ## build the commands into build/bin

have-packages:
	@pkg-config --print-errors --short-errors --exists $(PACKAGES) || \
	    { echo "A library is missing. Run: make deps" >&2; exit 1; }

$(BUILD)/obj/%.o: %.c | have-packages
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -MMD -MP -c $< -o $@

$(LIBRARY): $(OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

clean: ## remove everything that was built
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
