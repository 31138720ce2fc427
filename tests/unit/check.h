/* cmocka, and the few assertions that every unit test uses. */
#ifndef IBFSI_TESTS_CHECK_H
#define IBFSI_TESTS_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/error.h"

/* Each of these fails on NaN too. */
#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_below(value, limit) assert_between(value, -INFINITY, limit)
#define assert_near(value, truth, tolerance)                                                       \
    check_between(value, (truth) - (tolerance), (truth) + (tolerance), #value, __FILE__, __LINE__)
/* `call` must succeed; it reports through a local Error named `error`. */
#define assert_ok(call) check_ok(call, &error, __FILE__, __LINE__)

/* Ends a test program's main. Its one optional argument names the test to run. */
#define run_unit_tests(tests, argc, argv)                                                          \
    (cmocka_set_test_filter((argc) > 1 ? (argv)[1] : "*"),                                         \
     cmocka_run_group_tests(tests, NULL, NULL))

void check_between(double value, double low, double high, const char *text, const char *file,
                   int line);
void check_ok(Status status, const Error *error, const char *file, int line);

#endif
