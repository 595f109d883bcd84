/* SPDX-License-Identifier: MIT */
#include "batch/config/encoding.h"

#include <stdlib.h>
#include <string.h>

#define DOS_END_OF_FILE '\x1a'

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
