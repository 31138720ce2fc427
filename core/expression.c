#include "core/expression.h"

#include <math.h>
#include <muParserDLL.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

struct Expression {
    muParserHandle_t parser;
    size_t count;
    double values[EXPRESSION_VARIABLES_MAX];
};

/* muparser would take "t = 1" as an assignment. */
static bool assigns(const char *text) {
    for (const char *at = strchr(text, '='); at; at = strchr(at + 1, '='))
        if (at[1] != '=' && (at == text || !strchr("=<>!", at[-1])))
            return true;
    return false;
}

static Status compile(Expression *expression, const char *text, const char *variables,
                      Error *error) {
    mupDefineConst(expression->parser, "pi", M_PI);
    for (size_t k = 0; k < expression->count; k++)
        mupDefineVar(expression->parser, (char[]){variables[k], '\0'}, &expression->values[k]);
    mupSetExpr(expression->parser, text);
    int results = 0;
    if (!mupError(expression->parser))
        mupEvalMulti(expression->parser, &results);
    if (results == 0)
        return BAD_INPUT(error,
                         "cannot read the expression '%.200s': %.200s It may use %s, pi, + - * / ^ "
                         "and functions such as sin(), with * written out",
                         text, mupGetErrorMsg(expression->parser), variables);
    if (results > 1 || assigns(text))
        return BAD_INPUT(error,
                         "the expression '%.200s' has a stray comma or equals sign. Write one "
                         "formula, with decimal points",
                         text);
    return STATUS_OK;
}

Status expression_create(const char *text, const char *variables, Expression **expression,
                         Error *error) {
    Expression *fresh = calloc(1, sizeof *fresh);
    if (!fresh)
        return FAILURE(error, "out of memory");
    fresh->count = strnlen(variables, EXPRESSION_VARIABLES_MAX);
    fresh->parser = mupCreate(muBASETYPE_FLOAT);
    const Status status = compile(fresh, text, variables, error);
    if (status == STATUS_OK)
        *expression = fresh;
    else
        expression_destroy(fresh);
    return status;
}

double expression_value(Expression *expression, const double *values) {
    memcpy(expression->values, values, expression->count * sizeof *values);
    return mupEval(expression->parser);
}

void expression_destroy(Expression *expression) {
    if (!expression)
        return;
    mupRelease(expression->parser);
    free(expression);
}
