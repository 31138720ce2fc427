# Installing and packaging. The commands need no file of their own at run time.

VERSION := $(shell sed -n 's/.*IBFSI_VERSION "\(.*\)"/\1/p' core/version.h)
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share

NAMES := $(notdir $(COMMANDS))
# What goes under DATADIR is first laid out in build/share.
SHARED := $(NAMES:%=man/man1/%.1) $(NAMES:%=bash-completion/completions/%) \
    $(addprefix doc/ibfsi/,README.md $(wildcard docs/*)) \
    $(addprefix ibfsi/,$(wildcard cases/*.ini plots/papers/*))
SHARED_FOLDERS := doc/ibfsi/docs doc/ibfsi ibfsi/cases ibfsi/plots/papers ibfsi/plots ibfsi
RELEASED := .ci .clang-format .clang-tidy .gitignore Makefile README.md setup.cfg analysis bench \
    cases cli core docs io mk plots scripts solver tests validation

$(BUILD)/share/man/man1/%.1: $(BUILD)/bin/%
	@mkdir -p $(@D)
	@$< --help=man >$@

$(BUILD)/share/bash-completion/completions/%: $(BUILD)/bin/%
	@mkdir -p $(@D)
	@$< --help=bash >$@

$(BUILD)/share/doc/ibfsi/%: %
	@install -D -m 644 $< $@

$(BUILD)/share/ibfsi/%: %
	@install -D -m 644 $< $@

.PHONY: install install-commands uninstall dist deb check-package
all: $(SHARED:%=$(BUILD)/share/%)

install-commands: $(COMMANDS)
	@install -d "$(DESTDIR)$(BINDIR)"
	@install -m 755 $(COMMANDS) "$(DESTDIR)$(BINDIR)"

install: all install-commands ## install under DESTDIR and PREFIX (/usr/local)
	@for file in $(SHARED); do \
	    case $$file in *.sh) mode=755 ;; *) mode=644 ;; esac; \
	    install -D -m $$mode $(BUILD)/share/$$file "$(DESTDIR)$(DATADIR)/$$file" || exit 1; \
	done
	@echo "The commands are in $(DESTDIR)$(BINDIR), the manual in $(DESTDIR)$(DATADIR)/doc/ibfsi"

uninstall: ## remove what `make install` put there
	@for name in $(NAMES); do rm -f "$(DESTDIR)$(BINDIR)/$$name" || exit 1; done
	@for file in $(SHARED); do rm -f "$(DESTDIR)$(DATADIR)/$$file" || exit 1; done
	@for folder in $(SHARED_FOLDERS); do \
	    [ ! -d "$(DESTDIR)$(DATADIR)/$$folder" ] || \
	        rmdir --ignore-fail-on-non-empty "$(DESTDIR)$(DATADIR)/$$folder" || exit 1; \
	done

dist: ## pack the source as build/ibfsi-VERSION.tar.gz
	@mkdir -p $(BUILD)
	@tar -czf $(BUILD)/ibfsi-$(VERSION).tar.gz --sort=name --owner=0 --group=0 \
	    --exclude=__pycache__ --transform 's,^,ibfsi-$(VERSION)/,' $(RELEASED)
	@echo "Wrote $(BUILD)/ibfsi-$(VERSION).tar.gz"

deb: all ## make a Debian package in build/
	@rm -rf $(BUILD)/deb
	@umask 022 && $(MAKE) --no-print-directory install DESTDIR=$(BUILD)/deb/debian/ibfsi \
	    PREFIX=/usr BINDIR=/usr/bin DATADIR=/usr/share >/dev/null
	@scripts/deb.sh $(VERSION) $(BUILD)/deb $(BUILD)

check-package: dist deb ## try the manual's commands from the package, and the source with clang
	@scripts/check-package.sh $(BUILD)/ibfsi_$(VERSION)_*.deb $(BUILD)/ibfsi-$(VERSION).tar.gz
