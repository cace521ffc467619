noinst_LIBRARIES += liboutput.a
liboutput_a_SOURCES = \
	src/output/buffer.c src/output/buffer.h \
	src/output/graphemes.c src/output/graphemes.h \
	src/output/grep_printer.c src/output/grep_printer.h \
	src/output/json_printer.c \
	src/output/json_text.c src/output/json_text.h \
	src/output/rg_format.c src/output/rg_format.h \
	src/output/rg_matches.c src/output/rg_matches.h \
	src/output/rg_printer.c \
	src/output/rg_sink.c src/output/rg_sink.h \
	src/output/rg_summary.c \
	src/output/rg_styles.c src/output/rg_styles.h
