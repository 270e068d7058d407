# install, uninstall, dist and distcheck. docs/reference/building.md describes them.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
HEADERS := $(wildcard include/sbpcert/*.h)
DIST := sbpcert-$(VERSION)
comma := ,
# The loader may not search any other prefix.
RPATH = $(if $(filter /usr,$(PREFIX)),,-Wl$(comma)-rpath$(comma)$${libdir})
# The public headers use GMP, so a user's build must find it where this one did.
HEADER_PATHS = $(filter -I%,$(subst -isystem ,-I,$(call found,compile)))
LIBRARY_PATHS = $(filter-out -Wl$(comma)-rpath$(comma)$(LIBDIR), \
	$(filter -L% -Wl$(comma)-rpath%,$(call found,link)))

.PHONY: install uninstall dist distcheck

$(BUILD)/sbpcert.1: verify/write-manual $(PROGRAMS)
	$(call step,GEN) sh $< $(BUILD) $(VERSION) > $@

install: all $(BUILD)/sbpcert.1
	install -d '$(DESTDIR)$(BINDIR)' '$(DESTDIR)$(LIBDIR)/pkgconfig' \
		'$(DESTDIR)$(INCLUDEDIR)/sbpcert' '$(DESTDIR)$(DATADIR)/man/man1' \
		'$(DESTDIR)$(DATADIR)/bash-completion/completions'
	install -m 755 $(PROGRAMS) '$(DESTDIR)$(BINDIR)'
	install -m 644 $(STATIC) $(SHARED) '$(DESTDIR)$(LIBDIR)'
	ln -sf $(notdir $(SHARED)) '$(DESTDIR)$(LIBDIR)/$(SONAME)'
	ln -sf $(notdir $(SHARED)) '$(DESTDIR)$(LIBDIR)/$(LINK_NAME)'
	install -m 644 $(HEADERS) '$(DESTDIR)$(INCLUDEDIR)/sbpcert'
	install -m 644 $(BUILD)/sbpcert.1 '$(DESTDIR)$(DATADIR)/man/man1'
	ln -sf sbpcert.1 '$(DESTDIR)$(DATADIR)/man/man1/sbpcert-recheck.1'
	install -m 644 verify/completion.bash '$(DESTDIR)$(DATADIR)/bash-completion/completions/sbpcert'
	@printf '%s\n' 'prefix=$(PREFIX)' 'libdir=$(LIBDIR)' 'includedir=$(INCLUDEDIR)' '' \
		'Name: sbpcert' 'Description: Certifies summation-by-parts operators in exact arithmetic' \
		'Version: $(VERSION)' 'Cflags: $(strip -I$${includedir} $(HEADER_PATHS))' \
		'Libs: $(strip -L$${libdir} $(RPATH) $(LIBRARY_PATHS)) -lsbpcert -lgmp' \
		'Libs.private: $(LIBS) -pthread' > '$(DESTDIR)$(LIBDIR)/pkgconfig/sbpcert.pc'
	chmod 644 '$(DESTDIR)$(LIBDIR)/pkgconfig/sbpcert.pc'

uninstall:
	rm -f $(foreach file,$(notdir $(PROGRAMS)),'$(DESTDIR)$(BINDIR)/$(file)' \
		'$(DESTDIR)$(DATADIR)/man/man1/$(file).1') \
		$(foreach file,$(notdir $(STATIC) $(SHARED)) $(SONAME) $(LINK_NAME) \
		pkgconfig/sbpcert.pc,'$(DESTDIR)$(LIBDIR)/$(file)') \
		$(foreach file,$(HEADERS:include/%=%),'$(DESTDIR)$(INCLUDEDIR)/$(file)') \
		'$(DESTDIR)$(DATADIR)/bash-completion/completions/sbpcert'
	rmdir '$(DESTDIR)$(INCLUDEDIR)/sbpcert' 2> /dev/null || true

# pip and Python leave files among the sources. COPYFILE_DISABLE keeps macOS from adding its own.
dist:
	@rm -rf $(BUILD)/$(DIST) && mkdir -p $(BUILD)/$(DIST)
	@cp -R Makefile README.md LICENSE .ci .clang-format .clang-tidy .gitignore data docs include src \
		tests verify $(BUILD)/$(DIST)
	@COPYFILE_DISABLE=1 tar -czf $(BUILD)/$(DIST).tar.gz -C $(BUILD) --exclude build \
		--exclude __pycache__ --exclude '*.egg-info' --exclude libsbpcert.so $(DIST)
	@rm -rf $(BUILD)/$(DIST)
	@echo $(BUILD)/$(DIST).tar.gz

# Away from the checkout, so that the tarball can borrow nothing.
distcheck: dist
	@folder=$$(mktemp -d) && trap 'rm -rf "$$folder"' EXIT && \
		tar -xzf $(BUILD)/$(DIST).tar.gz -C "$$folder" && \
		$(MAKE) -C "$$folder/$(DIST)" test BUILD=build step=@ && \
		$(MAKE) -s -C "$$folder/$(DIST)" install BUILD=build PREFIX="$$folder/installed" && \
		rm -rf "$$folder/$(DIST)" && "$$folder/installed/bin/sbpcert" check mn2004-2 > /dev/null
