/* Putting the query to all the segments that hold some extents. */
#ifndef IDXGREP_SEARCH_PLAN_PLAN_SEGMENTS_H
#define IDXGREP_SEARCH_PLAN_PLAN_SEGMENTS_H

#include "search/plan/planner.h"
#include "search/plan/query_segment.h"

/* Candidate chunks that follow each other, in a segment's text. */
struct stretch {
    uint32_t begin;
    uint32_t end;
    uint32_t lines_before;
};

/* What is known of one segment. */
struct segment_answer {
    uint64_t scan_cost; /* of the extents that are wanted from it; 0 if none is */
    bool answered;      /* if not, all of its text is a candidate */
    enum status trouble;
    struct ARRAY_OF(struct stretch) stretches;
};

struct segment_answers {
    struct planner *planner;
    struct catalog *catalog;
    struct question question;
    bool whole;                     /* it takes in all of the catalog's extents */
    struct segment_answer *answers; /* by segment */
    struct u32_array asked;         /* the segments to query */
};

/* Query the segments of the plan's extents from the next to *end, which is moved on to the end of
 * a line. *step must be freed even on failure. */
enum status plan_segments(struct segment_answers *step, struct planner *planner,
                          const struct plan *plan, uint32_t *end);
void segment_answers_free(struct segment_answers *step);

#endif
