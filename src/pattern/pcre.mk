libpattern_a_SOURCES += \
	src/pattern/backref.c \
	src/pattern/pcre.h \
	src/pattern/pcre_library.c src/pattern/pcre_library.h \
	src/pattern/perl.c \
	src/pattern/perl_atoms.c \
	src/pattern/perl_parser.c src/pattern/perl_parser.h \
	src/pattern/translation.c src/pattern/translation.h
