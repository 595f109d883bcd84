/* SPDX-License-Identifier: MIT */
#include "batch/config/encoding.h"

#include <stdlib.h>
#include <string.h>

#define DOS_END_OF_FILE '\x1a'

/* RFC 3629, section 3. Returns the length. */
static size_t put_utf8(uint32_t code, uint8_t *text)
{
    static const uint8_t first_bits[] = {0x00, 0xc0, 0xe0, 0xf0};
    size_t length = 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        text[i] = (uint8_t)(0x80 | (code & 0x3f));
    text[0] = (uint8_t)(first_bits[length - 1] | code);
    return length;
}

static uint32_t unit_at(const struct file_data *data, size_t at, bool is_big_endian)
{
    const uint8_t *unit = (const uint8_t *)data->bytes + at;
    return (uint32_t)unit[!is_big_endian] << 8 | unit[is_big_endian];
}

/* RFC 2781, section 2.2. A surrogate with no partner comes out as bytes that are not UTF-8. */
static void decode_utf16(struct file_data *data, bool is_big_endian)
{
    uint8_t *text = allocated(malloc(data->size / 2 * 3 + 1));
    size_t size = 0;
    for (size_t at = 0; at + 1 < data->size; at += 2) {
        uint32_t code = unit_at(data, at, is_big_endian);
        uint32_t next = at + 3 < data->size ? unit_at(data, at + 2, is_big_endian) : 0;
        if ((code & 0xfc00) == 0xd800 && (next & 0xfc00) == 0xdc00) {
            code = 0x10000 + ((code & 0x3ff) << 10 | (next & 0x3ff));
            at += 2;
        }
        size += put_utf8(code, text + size);
    }
    free(data->bytes);
    *data = (struct file_data){(char *)text, size};
}

bool decode_text(struct file_data *data)
{
    size_t size = ddcprog_text_to_utf8(data->bytes, data->size, NULL, 0);
    char *text = allocated(malloc(size + 1));
    ddcprog_text_to_utf8(data->bytes, data->size, text, size);
    free(data->bytes);
    *data = (struct file_data){text, size};
    if (data->size && data->bytes[data->size - 1] == DOS_END_OF_FILE)
        data->size--;
    return !memchr(data->bytes, '\0', data->size);
}
