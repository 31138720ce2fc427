#include "tests/unit/check.h"

#include <string.h>

#include "io/text.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static void assert_decodes(const char *data, size_t size, const char *expected) {
    SCOPED_POOL(pool);
    Error error;
    Text text;
    assert_ok(text_decode(data, size, &pool, &text, &error));
    assert_string_equal(text.bytes, expected);
    assert_int_equal(text.length, strlen(expected));
}

static void every_encoding_gives_the_same_text(void **state) {
    (void)state;
    const char *expected = "1 \u00b0\u20ac\nx\n";
    assert_decodes(BYTES("\xef\xbb\xbf"
                         "1 \u00b0\u20ac\r\nx\r\n"),
                   expected);
    assert_decodes(BYTES("1 \xb0\x80\rx\r\x1a"), expected);
    assert_decodes(BYTES("1 \u00b0\x80\r\r\nx\n"), expected);
    assert_decodes(BYTES("\xff\xfe"
                         "1\0 \0\xb0\0\xac\x20\r\0\n\0x\0\n\0"),
                   expected);
    assert_decodes(BYTES("\0"
                         "1\0 \0\xb0\x20\xac\0\n\0x\0\n"),
                   expected);
    assert_decodes(BYTES("\xfe\xff\xd8\x3d\xde\x00\xd8\x3d"), "\U0001f600\ufffd");
    assert_decodes(BYTES(""), "");
}

static void odd_bytes_are_found_after_any_length_of_plain_text(void **state) {
    (void)state;
    enum { LENGTH = 800 };
    static const char *const forms[][2] = {
        {"\r\n", "\n"}, {"\xb0", "\u00b0"}, {"\ufeff", ""}, {"\u2212", "-"}};
    for (size_t k = 0; k < sizeof forms / sizeof *forms; k++)
        for (int place = 0; place <= LENGTH; place++) {
            SCOPED_POOL(pool);
            Error error;
            Text text;
            const char *both[2];
            for (size_t side = 0; side < 2; side++)
                both[side] =
                    pool_format(&pool, "%*s%s%*s", place, "", forms[k][side], LENGTH - place, "");
            assert_ok(text_decode(both[0], strlen(both[0]), &pool, &text, &error));
            text_simplify(&text);
            assert_string_equal(text.bytes, both[1]);
            assert_int_equal(text.length, strlen(both[1]));
        }
}

static void binary_data_and_endless_files_are_refused(void **state) {
    (void)state;
    SCOPED_POOL(pool);
    Error error;
    Text text;
    assert_int_equal(text_decode(BYTES("\x89HDF\r\n\x1a\n\0\0\0"), &pool, &text, &error), 2);
    assert_non_null(strstr(error.message, "binary"));
    assert_int_equal(text_read("/dev/zero", 100000, &pool, &text, &error), 2);
    assert_non_null(strstr(error.message, "0.1 MB"));
    assert_int_equal(text_read("/", 100000, &pool, &text, &error), 2);
}

static void lines_come_out_plain_and_trimmed(void **state) {
    (void)state;
    char bytes[] = "\u00a0\u22121\t\n\nlast", *cursor = bytes;
    Text text = {bytes, strlen(bytes)};
    text_simplify(&text);
    assert_string_equal(text_trim(text_next_line(&cursor)), "-1");
    assert_string_equal(text_next_line(&cursor), "");
    assert_string_equal(text_next_line(&cursor), "last");
    assert_null(text_next_line(&cursor));
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(odd_bytes_are_found_after_any_length_of_plain_text),
        cmocka_unit_test(binary_data_and_endless_files_are_refused),
        cmocka_unit_test(lines_come_out_plain_and_trimmed),
    };
    return run_unit_tests(tests, argc, argv);
}
