/* cmocka, with the headers that must come before it. */
#ifndef IDXGREP_TESTS_UNIT_H
#define IDXGREP_TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define assert_ok(call) assert_int_equal((call), STATUS_OK)

/* cmocka's skip() takes no reason. tests/totals reads it from this line. */
#define skip_because(reason) (print_message("# skipping: %s\n", (reason)), skip())

#endif
