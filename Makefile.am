# One static library per layer, so that a layer cannot call into one above it unnoticed.
# Each folder lists its own files in local.mk.

AM_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 $(ASSERT_CPPFLAGS) -I$(top_srcdir)/src \
	$(XXHASH_CFLAGS) $(LAZY_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes $(WERROR_CFLAGS)
ARFLAGS = cr

noinst_LIBRARIES =
check_PROGRAMS =
EXTRA_PROGRAMS =
EXTRA_DIST = docs libraries.list debian/changelog debian/control debian/copyright debian/docs \
	debian/rules debian/source/format
CLEANFILES = $(EXTRA_PROGRAMS)

base_libs = libbase.a libos.a
succinct_libs = libsuccinct.a $(base_libs)
index_libs = libindex.a $(succinct_libs)
sidecar_libs = libsidecar.a libwalk.a libdecode.a $(index_libs)
pattern_libs = libpattern.a $(base_libs)
search_libs = liboutput.a libsearch.a libpattern.a $(sidecar_libs)

include src/os/local.mk
include src/base/local.mk
include src/decode/local.mk
include src/succinct/local.mk
include src/index/local.mk
include src/walk/local.mk
include src/sidecar/local.mk
include src/pattern/local.mk
include src/search/local.mk
include src/output/local.mk
include src/watch/local.mk
include src/cli/local.mk
include completions/local.mk
include systemd/local.mk
include tests/local.mk
include bench/local.mk
