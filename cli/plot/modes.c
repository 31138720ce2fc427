#include "plots/modes.h"
#include "cli/plot/kinds.h"
#include "core/words.h"

Status plot_modes(Request *request, Error *error) {
    size_t count;
    const char *const *texts = call_texts(request->call, "--mode", &count);
    size_t *chosen = POOL_NEW(&request->call->pool, size_t, count);
    TRY(pool_check(&request->call->pool, error));
    for (size_t k = 0; k < count; k++) {
        double number = 1;
        words_number(texts[k], &number);
        chosen[k] = (size_t)number - 1;
    }
    Result *result;
    TRY(result_open(request->inputs[0], &result, error));
    const Status status =
        modes_draw_on(&request->sheet, result, &request->view, chosen, count, error);
    result_close(result);
    return status;
}
