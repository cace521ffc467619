systemduserunitdir = $(prefix)/lib/systemd/user

nodist_systemduserunit_DATA = systemd/idxgrep-watch@.service
EXTRA_DIST += systemd/idxgrep-watch@.service.in
CLEANFILES += $(nodist_systemduserunit_DATA)

systemd/idxgrep-watch@.service: systemd/idxgrep-watch@.service.in Makefile
	$(AM_V_GEN)$(MKDIR_P) systemd && \
	sed 's|[@]bindir@|$(bindir)|' '$(srcdir)/systemd/idxgrep-watch@.service.in' >'$@'
