/* SPDX-License-Identifier: MIT */
#include "batch/display/board.h"

#include "base/text.h"

#include <string.h>

#define WIDEST_NAME 28
#define VERDICT_WIDTH 4
#define NARROWEST_CELL sizeof "PASS 32 "
#define COUNTS_FROM_WIDTH 60

struct pen {
    const struct board *board;
    FILE *stream;
    size_t width, room, rows;
};

static void put(struct pen *pen, const char *text)
{
    pen->room -= put_fitted(pen->stream, text, pen->room);
}

static void put_field(struct pen *pen, const char *text, size_t width)
{
    width = width < pen->room ? width : pen->room;
    size_t used = put_fitted(pen->stream, text, width);
    fprintf(pen->stream, "%*s", (int)(width - used), "");
    pen->room -= width;
}

static void start_row(struct pen *pen)
{
    fputs(pen->rows++ ? "\033[K\n" : "", pen->stream);
    pen->room = pen->width;
}

static void put_verdict(struct pen *pen, enum bay_state state)
{
    static const struct {
        const char *word;
        enum colour colour;
    } verdicts[] = {
        [BAY_WAITING] = {"....", 0},          [BAY_QUEUED] = {"WAIT", 0},
        [BAY_SCAN] = {"SCAN", COLOUR_YELLOW}, [BAY_BUSY] = {"BUSY", 0},
        [BAY_PASS] = {"PASS", COLOUR_GREEN},  [BAY_FAIL] = {"FAIL", COLOUR_RED},
        [BAY_UNDONE] = {"----", 0},           [BAY_CLOSED] = {"----", 0},
    };
    bool is_coloured = pen->board->has_colour && verdicts[state].colour;
    if (is_coloured)
        fprintf(pen->stream, "\033[1;%dm", verdicts[state].colour);
    put(pen, verdicts[state].word);
    fputs(is_coloured ? "\033[0m" : "", pen->stream);
}

static void put_head(struct pen *pen, const struct board_row *row)
{
    char number[32];
    snprintf(number, sizeof number, " %2zu ", (size_t)(row - pen->board->rows) + 1);
    put_verdict(pen, row->state);
    put(pen, number);
}

static void draw_rows(struct pen *pen)
{
    const struct board *board = pen->board;
    size_t name_width = 0;
    for (size_t i = 0; i < board->row_count; i++) {
        size_t length = strnlen(board->rows[i].name, WIDEST_NAME);
        name_width = length > name_width ? length : name_width;
    }
    for (const struct board_row *row = board->rows; row < board->rows + board->row_count; row++) {
        char counts[48];
        snprintf(counts, sizeof counts, " %5u good %4u bad  ", row->passed, row->failed);
        start_row(pen);
        put_head(pen, row);
        put_field(pen, row->name, name_width);
        put(pen, pen->width >= COUNTS_FROM_WIDTH + name_width ? counts : "  ");
        put(pen, row->words);
    }
}

/* Where even the cells do not fit, the bays that need the operator come first. */
static size_t choose_cells(const struct board *board, size_t room, const struct board_row **cells)
{
    static const enum bay_state urgency[] = {BAY_SCAN, BAY_FAIL,   BAY_PASS,   BAY_UNDONE,
                                             BAY_BUSY, BAY_QUEUED, BAY_CLOSED, BAY_WAITING};
    bool all_fit = room >= board->row_count;
    size_t count = 0;
    for (size_t rank = 0; rank < COUNT_OF(urgency); rank++) {
        for (size_t i = 0; i < board->row_count && count < room; i++) {
            if (all_fit ? rank == 0 : board->rows[i].state == urgency[rank])
                cells[count++] = &board->rows[i];
        }
    }
    return count;
}

/* Returns how many bays found no place. */
static size_t draw_cells(struct pen *pen, size_t height)
{
    size_t most = (pen->width + 1) / NARROWEST_CELL;
    size_t columns = (pen->board->row_count + height - 1) / height;
    columns = columns <= most ? columns : most + !most;
    size_t cell_width = (pen->width + 1) / columns;
    const struct board_row *cells[MAX_BAYS];
    size_t count = choose_cells(pen->board, columns * height, cells);
    for (size_t i = 0; i < count; i++) {
        if (i % columns == 0)
            start_row(pen);
        put_head(pen, cells[i]);
        /* A name that is cut could pass for another bay's, so then the number stands alone. */
        size_t room = cell_width >= NARROWEST_CELL ? cell_width - NARROWEST_CELL : 0;
        put_field(pen, strlen(cells[i]->name) <= room ? cells[i]->name : "", room + 1);
    }
    return pen->board->row_count - count;
}

static const struct board_row *find_asker(const struct board *board)
{
    for (size_t i = 0; i < board->row_count; i++) {
        if (board->rows[i].state == BAY_SCAN)
            return &board->rows[i];
    }
    return NULL;
}

/* What is being typed takes the room of the name, and loses its own start last. */
static void draw_prompt(struct pen *pen, const struct board_row *asker)
{
    const char *typed = pen->board->typed;
    start_row(pen);
    if (asker)
        put_head(pen, asker);
    size_t needed = strlen(typed) + strlen(" > ");
    const char *name = asker ? asker->name : "no bay wants a scan";
    pen->room -= put_fitted(pen->stream, name, pen->room > needed ? pen->room - needed : 0);
    put(pen, " > ");
    put(pen, typed + (strlen(typed) > pen->room ? strlen(typed) - pen->room : 0));
}

static void draw_totals(struct pen *pen, size_t hidden)
{
    const struct board *board = pen->board;
    char text[128];
    start_row(pen);
    snprintf(text, sizeof text, "+%zu bays; ", hidden);
    put(pen, hidden ? text : "");
    snprintf(text, sizeof text, "%u passed, %u failed, %u already done; %llu units per hour",
             board->passed, board->failed, board->already_done,
             (unsigned long long)board->per_hour);
    put(pen, text);
}

size_t board_draw(const struct board *board, FILE *stream, size_t width, size_t height)
{
    /* The last column stays empty, since some terminals wrap as soon as it is filled. */
    struct pen pen = {board, stream, width > VERDICT_WIDTH ? width - 1 : width, 0, 0};
    const struct board_row *asker = find_asker(board);
    /* Two rows are kept for the totals and the prompt, so that a prompt moves no bay. */
    size_t room = height > 2 ? height - 2 : 1;
    size_t hidden = 0;
    if (board->row_count <= room)
        draw_rows(&pen);
    else
        hidden = draw_cells(&pen, room);
    bool has_prompt = asker || board->typed[0];
    if (pen.rows + has_prompt < height)
        draw_totals(&pen, hidden);
    if (has_prompt && pen.rows < height)
        draw_prompt(&pen, asker);
    return pen.rows;
}
