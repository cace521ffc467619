noinst_LIBRARIES += libsidecar.a
libsidecar_a_SOURCES = \
	src/sidecar/lookup.c src/sidecar/lookup.h \
	src/sidecar/remove.c src/sidecar/remove.h \
	src/sidecar/build/build.c src/sidecar/build/build.h \
	src/sidecar/build/decoded_jobs.c src/sidecar/build/decoded_jobs.h \
	src/sidecar/build/draft.h \
	src/sidecar/build/holes.c src/sidecar/build/holes.h \
	src/sidecar/build/inventory.c src/sidecar/build/inventory.h \
	src/sidecar/build/job.c src/sidecar/build/job.h \
	src/sidecar/build/layout.c src/sidecar/build/layout.h \
	src/sidecar/build/memory_budget.c src/sidecar/build/memory_budget.h \
	src/sidecar/build/spec.c src/sidecar/build/spec.h \
	src/sidecar/build/text_plan.c src/sidecar/build/text_plan.h \
	src/sidecar/build/reuse/by_hash.c src/sidecar/build/reuse/by_hash.h \
	src/sidecar/build/reuse/by_stamp.c src/sidecar/build/reuse/by_stamp.h \
	src/sidecar/build/reuse/reuse.c src/sidecar/build/reuse/reuse.h \
	src/sidecar/build/reuse/segment_pool.c src/sidecar/build/reuse/segment_pool.h \
	src/sidecar/build/survey/examine.c src/sidecar/build/survey/examine.h \
	src/sidecar/build/survey/survey.c src/sidecar/build/survey/survey.h \
	src/sidecar/build/write/publish.c src/sidecar/build/write/publish.h \
	src/sidecar/build/write/segment_writer.c src/sidecar/build/write/segment_writer.h \
	src/sidecar/build/write/view.c src/sidecar/build/write/view.h \
	src/sidecar/check/inspect.c src/sidecar/check/inspect.h \
	src/sidecar/check/verify.c src/sidecar/check/verify.h \
	src/sidecar/check/verify_file.c \
	src/sidecar/format/audience.c src/sidecar/format/audience.h \
	src/sidecar/format/envelope.c src/sidecar/format/envelope.h \
	src/sidecar/format/frames.c src/sidecar/format/frames.h \
	src/sidecar/format/new_file.c src/sidecar/format/new_file.h \
	src/sidecar/format/piece.c src/sidecar/format/piece.h \
	src/sidecar/format/records.c src/sidecar/format/records.h \
	src/sidecar/format/segment.c src/sidecar/format/segment.h \
	src/sidecar/format/stamp.c src/sidecar/format/stamp.h \
	src/sidecar/format/store.c src/sidecar/format/store.h \
	src/sidecar/format/zeros.c src/sidecar/format/zeros.h \
	src/sidecar/fresh/ask_watcher.c src/sidecar/fresh/ask_watcher.h \
	src/sidecar/fresh/freshness.c src/sidecar/fresh/freshness.h \
	src/sidecar/fresh/mapped_writers.c src/sidecar/fresh/mapped_writers.h \
	src/sidecar/fresh/older_entries.c src/sidecar/fresh/older_entries.h \
	src/sidecar/fresh/watch_protocol.h \
	src/sidecar/read/catalog.c src/sidecar/read/catalog.h \
	src/sidecar/read/notable.c src/sidecar/read/notable.h \
	src/sidecar/read/stored_listing.c src/sidecar/read/stored_listing.h \
	src/sidecar/read/text_reader.c src/sidecar/read/text_reader.h
