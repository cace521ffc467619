noinst_LIBRARIES += libwalk.a
libwalk_a_SOURCES = \
	src/walk/filter/file_types.h \
	src/walk/filter/filter.h \
	src/walk/filter/filter_options.h \
	src/walk/globs.c src/walk/globs.h \
	src/walk/listing.c src/walk/listing.h \
	src/walk/path_anchors.c src/walk/path_anchors.h \
	src/walk/walker.c src/walk/walker.h
