noinst_LIBRARIES += libwalk.a
libwalk_a_SOURCES = \
	src/walk/globs.c src/walk/globs.h \
	src/walk/listing.c src/walk/listing.h \
	src/walk/path_anchors.c src/walk/path_anchors.h \
	src/walk/walker.c src/walk/walker.h \
	src/walk/filter/file_types.c src/walk/filter/file_types.h \
	src/walk/filter/filter.c src/walk/filter/filter.h \
	src/walk/filter/filter_options.h \
	src/walk/filter/git_files.c src/walk/filter/git_files.h \
	src/walk/filter/glob_class.c src/walk/filter/glob_class.h \
	src/walk/filter/ignore_file.c src/walk/filter/ignore_file.h \
	src/walk/filter/ignore_stack.c src/walk/filter/ignore_stack.h \
	src/walk/filter/rule_set.c src/walk/filter/rule_set.h \
	src/walk/filter/type_table.c src/walk/filter/type_table.h \
	src/walk/filter/wildcards.c src/walk/filter/wildcards.h
