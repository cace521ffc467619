noinst_LIBRARIES += liboutput.a
liboutput_a_SOURCES = \
	src/output/buffer.c src/output/buffer.h \
	src/output/grep_printer.c src/output/grep_printer.h \
	src/output/rg_format.c src/output/rg_format.h \
	src/output/rg_styles.c src/output/rg_styles.h
