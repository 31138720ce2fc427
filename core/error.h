/* How calls fail: they return a Status and leave one sentence, with cause and cure, in an Error. */
#ifndef IBFSI_CORE_ERROR_H
#define IBFSI_CORE_ERROR_H

/* The values are the commands' exit statuses. */
typedef enum { STATUS_OK = 0, STATUS_FAILED = 1, STATUS_BAD_INPUT = 2 } Status;

enum { MESSAGE_SIZE = 2048 };

typedef struct {
    char message[MESSAGE_SIZE];
} Error;

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

void error_format(Error *error, const char *format, ...) PRINTF_LIKE(2);
/* Puts context, such as "flag.ini:12: ", in front of the message. */
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2);

/* `return BAD_INPUT(error, "...")`. Macros, so that static analysis sees the status. */
#define FAILURE(error, ...) (error_format(error, __VA_ARGS__), STATUS_FAILED)
#define BAD_INPUT(error, ...) (error_format(error, __VA_ARGS__), STATUS_BAD_INPUT)

/* Passes a failure on to the caller. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const Status tried_ = (call);                                                              \
        if (tried_ != STATUS_OK)                                                                   \
            return tried_;                                                                         \
    } while (0)

#endif
