/* SPDX-License-Identifier: MIT */
/* What only a caller of the library sees of the parser. */
#include <ddcprog.h>

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static void test_a_gzipped_file_is_refused_unless_raw(void **state)
{
    (void)state;
    static const uint8_t packed[DDCPROG_BLOCK_SIZE] = {0x1f, 0x8b, 0x08, 0x08};
    struct ddcprog_image *image = ddcprog_image_new();
    assert_int_equal(ddcprog_image_parse(image, packed, sizeof packed, 0, 0, NULL),
                     DDCPROG_BAD_INPUT);
    assert_int_equal(ddcprog_image_error(image)->cause, DDCPROG_CAUSE_BAD_FORM);
    assert_non_null(strstr(ddcprog_image_error(image)->message, "gzip"));
    assert_int_equal(ddcprog_image_parse(image, packed, sizeof packed, DDCPROG_PARSE_RAW, 0, NULL),
                     DDCPROG_OK);
    assert_int_equal(ddcprog_image_size(image), sizeof packed);
    ddcprog_image_free(image);
}

#define ROW "00: 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f "

static void test_hints_name_no_option_or_command(void **state)
{
    (void)state;
    static const char *const files[] = {"only words\n", "one\n" ROW "10\nother\n" ROW "11\n"};
    struct ddcprog_image *image = ddcprog_image_new();
    for (unsigned i = 0; i < 3; i++) {
        const char *file = files[i > 0];
        unsigned flags = i == 2 ? DDCPROG_PARSE_RAW : 0;
        assert_int_equal(ddcprog_image_parse(image, file, strlen(file), flags, 0, NULL),
                         DDCPROG_BAD_INPUT);
        const char *hint = ddcprog_image_error(image)->hint;
        assert_true(hint[0] && !strstr(hint, "--") && !strstr(hint, "ddcprog"));
    }
    ddcprog_image_free(image);
}

static void check_utf8(const char *file, size_t size, const char *expected)
{
    char out[32] = "";
    assert_int_equal(ddcprog_text_to_utf8(file, size, NULL, 0), strlen(expected));
    assert_int_equal(ddcprog_text_to_utf8(file, size, out, sizeof out), strlen(expected));
    assert_string_equal(out, expected);
}

#define CHECK_UTF8(file, expected) check_utf8(file, sizeof(file) - 1, expected)

static void test_text_in_any_encoding_becomes_utf8(void **state)
{
    (void)state;
    CHECK_UTF8("", "");
    CHECK_UTF8("\xef\xbb\xbfGr\xc3\xb6", "Gr\xc3\xb6");
    CHECK_UTF8("Gr\xf6", "Gr\xf6");
    CHECK_UTF8("\xff\xfeG\0\xf6\0\xac\x20", "G\xc3\xb6\xe2\x82\xac");
    CHECK_UTF8("\xfe\xff\xd8\x3d\xde\x00\xd8\x3d", "\xf0\x9f\x98\x80\xef\xbf\xbd");
    CHECK_UTF8("\xff\xfe\0\0\0\xf6\x01\0", "\xf0\x9f\x98\x80");
    CHECK_UTF8("S\0N\0", "SN");
    CHECK_UTF8("\0S\0N", "SN");
}

static void test_utf8_stops_at_the_capacity(void **state)
{
    (void)state;
    char out[] = "....";
    assert_int_equal(ddcprog_text_to_utf8("S\0N\0X\0", 6, out, 2), 3);
    assert_string_equal(out, "SN..");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_gzipped_file_is_refused_unless_raw),
        cmocka_unit_test(test_hints_name_no_option_or_command),
        cmocka_unit_test(test_text_in_any_encoding_becomes_utf8),
        cmocka_unit_test(test_utf8_stops_at_the_capacity),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
