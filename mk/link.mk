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
$(MPI_OBJECT): | have-mpi

.PHONY: have-mpi
have-mpi:
	@[ -n "$(HAS_MPI)" ] || { echo "MPI is missing. Run: make deps. On a cluster, load its" \
	    "module and add CC=mpicc" >&2; exit 1; }

# Its name changes with MPI, so that the commands are linked again.
FLAVOUR := $(BUILD)/obj/linked-$(if $(WITH_MPI),mpi,alone)
$(FLAVOUR):
	@mkdir -p $(@D)
	@rm -f $(@D)/linked-*
	@touch $@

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
