# make bench [SUITES='search cold'] [BENCH_DIR=folder]; bench/suites.py lists the suites.
# make bench-indexes [TYPES='words fm'] [BENCH_DIR=folder]

bench_programs = bench/bare_sort bench/index_trial bench/kernel_trial bench/make_log \
	bench/make_versions
EXTRA_PROGRAMS += $(bench_programs)
bench_bare_sort_LDADD = $(base_libs) -ldivsufsort
bench_index_trial_LDADD = $(sidecar_libs)
bench_kernel_trial_LDADD = libpattern.a $(index_libs)
bench_make_versions_LDADD = $(base_libs)

CLEANFILES += bench/index-types.svg

EXTRA_DIST += \
	bench/builds.py \
	bench/cache.py \
	bench/conditions.py \
	bench/corpora.py \
	bench/count-instructions \
	bench/duels.py \
	bench/edits.py \
	bench/indexes.py \
	bench/measure.py \
	bench/payback.py \
	bench/peers.py \
	bench/phrases.py \
	bench/plot.py \
	bench/report.py \
	bench/run.py \
	bench/searches.py \
	bench/suites.py \
	bench/tradeoff.py \
	bench/updates.py \
	bench/watch.py \
	bench/workspace.py

.PHONY: bench bench-indexes bench-programs
bench-programs: $(bench_programs)

bench: all $(bench_programs)
	@$(srcdir)/bootstrap install bench >&2
	@BENCH_DIR='$(BENCH_DIR)' python3 -B $(srcdir)/bench/run.py $(SUITES)

bench-indexes: $(bin_PROGRAMS) $(bench_programs)
	@$(srcdir)/bootstrap install bench >&2
	@BENCH_DIR='$(BENCH_DIR)' python3 -B $(srcdir)/bench/indexes.py $(TYPES)
