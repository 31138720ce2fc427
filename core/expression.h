/* A formula that a user typed, evaluated by muparser. */
#ifndef IBFSI_CORE_EXPRESSION_H
#define IBFSI_CORE_EXPRESSION_H

#include "core/error.h"

enum { EXPRESSION_VARIABLES_MAX = 4 };

typedef struct Expression Expression;

/* `variables` has one letter for each, such as "t" or "xyt". The constant pi is known too. */
Status expression_create(const char *text, const char *variables, Expression **expression,
                         Error *error);
/* Takes one value for each variable. The result may be NaN or infinite. */
double expression_value(Expression *expression, const double *values);
void expression_destroy(Expression *expression);

#endif
