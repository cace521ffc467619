noinst_LIBRARIES += libwatch.a
libwatch_a_SOURCES = \
	src/watch/chains.c src/watch/chains.h \
	src/watch/recheck.c src/watch/recheck.h \
	src/watch/schedule.c src/watch/schedule.h \
	src/watch/server.c src/watch/server.h \
	src/watch/signals.c src/watch/signals.h \
	src/watch/snapshot.c src/watch/snapshot.h \
	src/watch/tracker.c src/watch/tracker.h \
	src/watch/watch.c src/watch/watch.h \
	src/watch/watched.c src/watch/watched.h
