/* SPDX-License-Identifier: MIT */
/* A simulated part that loads is saved as the same part, and stands any movement of its pins. */
#include "fuzz.h"
#include "sim/store.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct board_setup setup;
    struct board board;
    struct board again;
    char saved[SIM_TEXT_MAX + 1] = "";
    char *text = text_of(data, size);
    ddc_board_defaults(&setup);
    if (!ddc_store_parse(text, &setup, &board)) {
        for (size_t i = strlen(text); i < size; i++)
            ddc_board_set(&board, data[i] / 2 % 5, data[i] & 1, i * 100000);
        saved[ddc_store_format(&board.chip, saved)] = '\0';
        REQUIRE(!ddc_store_parse(saved, &setup, &again));
        REQUIRE(again.chip.fuse == board.chip.fuse &&
                memcmp(again.chip.memory, board.chip.memory, board.chip.model.size) == 0);
    }
    free(text);
    return 0;
}
