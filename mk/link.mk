# Links the commands. With MPI=1, core/ranks_mpi.c goes before the library, and so takes the place
# of core/ranks_alone.c; all else is the same. Tests and benchmarks keep such a copy in build/mpi.

MPI_CFLAGS ?= $(patsubst -I%,-isystem %,$(shell pkg-config --cflags mpi-c 2>/dev/null))
MPI_LIBS ?= $(shell pkg-config --libs mpi-c 2>/dev/null)
HAS_MPI := $(or $(MPI_LIBS),$(filter mpi%,$(notdir $(CC))))
MPI_OBJECT := $(BUILD)/obj/core/ranks_mpi.o
# The choice holds until another is made, so that `make install` keeps it.
MPI ?= $(if $(wildcard $(BUILD)/obj/linked-mpi),1,0)
WITH_MPI := $(filter 1,$(MPI))
MPI_COMMANDS := $(if $(HAS_MPI),$(addprefix $(BUILD)/mpi/bin/ibfsi-,run sweep pod dmd spod))

$(MPI_OBJECT) $(BUILD)/tidy/core/ranks_mpi.ok: INCLUDES += $(MPI_CFLAGS)

$(MPI_OBJECT): core/ranks_mpi.c
	@[ -n "$(HAS_MPI)" ] || { echo "MPI is missing. Run: make deps. On a cluster, load its" \
	    "module and add CC=mpicc" >&2; exit 1; }
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -MMD -MP -c $< -o $@

# A change of MPI makes a new stamp at once, so that the commands are linked again. A rule would
# not do: make does not remake a missing secondary file for targets that exist.
FLAVOUR := $(BUILD)/obj/linked-$(if $(WITH_MPI),mpi,alone)
STAMP_FLAVOUR := mkdir -p $(BUILD)/obj && rm -f $(BUILD)/obj/linked-* && touch $(FLAVOUR)
$(if $(wildcard $(FLAVOUR)),,$(if $(wildcard $(BUILD)/bin),$(shell $(STAMP_FLAVOUR))))
$(FLAVOUR):
	@$(STAMP_FLAVOUR)

$(COMMANDS): $(FLAVOUR)
$(BUILD)/bin/%: $(BUILD)/obj/cli/%.o $(if $(WITH_MPI),$(MPI_OBJECT)) $(LIBRARY)
	@mkdir -p $(@D)
	@$(LINK) $(filter %.o %.a,$^) $(if $(WITH_MPI),$(MPI_LIBS)) $(LIBS) -o $@

$(BUILD)/mpi/bin/%: $(BUILD)/obj/cli/%.o $(MPI_OBJECT) $(LIBRARY)
	@mkdir -p $(@D)
	@$(LINK) $^ $(MPI_LIBS) $(LIBS) -o $@

$(BUILD)/mpi/bench/%: $(BUILD)/obj/bench/%.o $(MPI_OBJECT) $(LIBRARY)
	@mkdir -p $(@D)
	@$(LINK) $^ $(MPI_LIBS) $(LIBS) -o $@
