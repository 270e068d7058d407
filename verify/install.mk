# install, uninstall and dist.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
HEADERS := $(wildcard include/sbpcert/*.h)
DIST := sbpcert-$(VERSION)
comma := ,
# The loader may not search any other prefix.
RPATH = $(if $(filter /usr,$(PREFIX)),,-Wl$(comma)-rpath$(comma)$${libdir} )

.PHONY: install uninstall dist

$(BUILD)/sbpcert.1: verify/write-manual $(PROGRAMS)
	$(call step,GEN) sh $< $(BUILD) $(VERSION) > $@

install: all $(BUILD)/sbpcert.1
	install -d '$(DESTDIR)$(BINDIR)' '$(DESTDIR)$(LIBDIR)/pkgconfig' \
		'$(DESTDIR)$(INCLUDEDIR)/sbpcert' '$(DESTDIR)$(DATADIR)/man/man1' \
		'$(DESTDIR)$(DATADIR)/bash-completion/completions'
	install -m 755 $(PROGRAMS) '$(DESTDIR)$(BINDIR)'
	install -m 644 $(STATIC) $(SHARED) '$(DESTDIR)$(LIBDIR)'
	ln -sf $(notdir $(SHARED)) '$(DESTDIR)$(LIBDIR)/libsbpcert.so.$(SOVERSION)'
	ln -sf $(notdir $(SHARED)) '$(DESTDIR)$(LIBDIR)/libsbpcert.so'
	install -m 644 $(HEADERS) '$(DESTDIR)$(INCLUDEDIR)/sbpcert'
	install -m 644 $(BUILD)/sbpcert.1 '$(DESTDIR)$(DATADIR)/man/man1'
	ln -sf sbpcert.1 '$(DESTDIR)$(DATADIR)/man/man1/sbpcert-recheck.1'
	install -m 644 verify/completion.bash '$(DESTDIR)$(DATADIR)/bash-completion/completions/sbpcert'
	@printf '%s\n' 'prefix=$(PREFIX)' 'libdir=$(LIBDIR)' 'includedir=$(INCLUDEDIR)' '' \
		'Name: sbpcert' 'Description: Certifies summation-by-parts operators in exact arithmetic' \
		'Version: $(VERSION)' 'Cflags: -I$${includedir}' \
		'Libs: -L$${libdir} $(RPATH)-lsbpcert -lgmp' 'Libs.private: $(LIBS) -pthread' \
		> $(BUILD)/sbpcert.pc
	install -m 644 $(BUILD)/sbpcert.pc '$(DESTDIR)$(LIBDIR)/pkgconfig'

uninstall:
	rm -f $(foreach file,$(notdir $(PROGRAMS)),'$(DESTDIR)$(BINDIR)/$(file)' \
		'$(DESTDIR)$(DATADIR)/man/man1/$(file).1') \
		$(foreach file,$(notdir $(STATIC) $(SHARED)) libsbpcert.so.$(SOVERSION) libsbpcert.so \
		pkgconfig/sbpcert.pc,'$(DESTDIR)$(LIBDIR)/$(file)') \
		$(foreach file,$(HEADERS:include/%=%),'$(DESTDIR)$(INCLUDEDIR)/$(file)') \
		'$(DESTDIR)$(DATADIR)/bash-completion/completions/sbpcert'
	rmdir '$(DESTDIR)$(INCLUDEDIR)/sbpcert' 2> /dev/null || true

dist:
	@rm -rf $(BUILD)/$(DIST) && mkdir -p $(BUILD)/$(DIST)
	@cp -R Makefile README.md LICENSE .ci .clang-format .clang-tidy data docs include src tests \
		verify $(BUILD)/$(DIST)
	@tar -C $(BUILD) -czf $(BUILD)/$(DIST).tar.gz $(DIST) && rm -rf $(BUILD)/$(DIST)
	@echo $(BUILD)/$(DIST).tar.gz
