libpattern_a_SOURCES += \
	src/pattern/backref.c \
	src/pattern/pcre.h \
	src/pattern/pcre_library.c src/pattern/pcre_library.h \
	src/pattern/perl.c \
	src/pattern/perl_atoms.c \
	src/pattern/perl_parser.c src/pattern/perl_parser.h \
	src/pattern/translation.c src/pattern/translation.h

unit_tests += tests/unit/perl_test
tests_unit_perl_test_SOURCES = tests/unit/perl_test.c tests/unit/random.h tests/unit/unit.h
tests_unit_perl_test_LDADD = $(pattern_libs) $(CMOCKA_LIBS)
