noinst_LIBRARIES += libwalk.a
libwalk_a_SOURCES = \
	src/walk/globs.c src/walk/globs.h \
	src/walk/listing.c src/walk/listing.h \
	src/walk/path_anchors.c src/walk/path_anchors.h \
	src/walk/walker.c src/walk/walker.h
