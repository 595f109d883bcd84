/* SPDX-License-Identifier: MIT */
/* Between draws the cursor rests on the first live row, so a draw never has to count back to it. */
#include "batch/display/display.h"

#include "base/clock.h"
#include "batch/config/options.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define MS_PER_HOUR 3600000
#define USUAL_WIDTH 80
#define USUAL_HEIGHT 24

static const struct {
    const char *event, *words;
} states[] = {
    [BAY_WAITING] = {"waiting", "waiting for a part"},
    [BAY_QUEUED] = {"queued", "waiting for its serial"},
    [BAY_SCAN] = {"scan", "scan this unit's label"},
    [BAY_BUSY] = {"busy", "do not remove"},
    [BAY_PASS] = {"pass", ""},
    [BAY_FAIL] = {"fail", ""},
    [BAY_UNDONE] = {"undone", "not programmed"},
    [BAY_CLOSED] = {"closed", "out of use"},
};

void display_init(struct display *display, struct report *report, const struct setup *setup)
{
    *display = (struct display){.report = report, .setup = setup, .began_ms = now_ms()};
    display->board.row_count = setup->bay_count;
    display->board.order = option_text(&setup->options, &option_order);
    display->board.count = option_number(&setup->options, &option_count);
    for (size_t i = 0; i < setup->bay_count; i++)
        display->board.rows[i].name = setup->bays[i].name.text;
}

void display_begin(struct display *display)
{
    const char *terminal = getenv("TERM");
    display->is_live = isatty(STDOUT_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0) &&
                       !has(&display->setup->options, &option_json, &option_quiet);
    display->board.has_colour = takes_colour(stdout);
    /* An echo would overwrite the live rows, which show what is typed themselves. */
    terminal_change(&display->keyboard, STDIN_FILENO,
                    (display->is_live ? TERMINAL_NO_ECHO : 0U) |
                        (display->reads_keys ? TERMINAL_BY_KEY : 0U));
    /* Ctrl-S would block every bay in its next output, with an old verdict on the screen. */
    terminal_change(&display->screen, isatty(STDOUT_FILENO) ? STDOUT_FILENO : STDERR_FILENO,
                    TERMINAL_NO_FLOW_CONTROL);
}

static void forget_rows(struct display *display)
{
    free(display->drawn);
    display->drawn = NULL;
}

static void erase_rows(struct display *display)
{
    if (display->drawn)
        fputs("\r\033[K\033[J", stdout);
    fflush(stdout);
    forget_rows(display);
}

void display_refresh(struct display *display, bool is_stale)
{
    if (!display->is_live)
        return;
    struct winsize size = {0};
    ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
    /* A resized terminal rewraps its rows, and could leave an old verdict above the live ones. */
    if (display->drawn && (size.ws_col != display->width || size.ws_row != display->height)) {
        fputs("\033[H\033[2J", stdout);
        forget_rows(display);
    }
    display->width = size.ws_col;
    display->height = size.ws_row;
    display->board.per_hour =
        (uint64_t)display->board.passed * MS_PER_HOUR / (now_ms() - display->began_ms + 1);
    char *rows;
    size_t length;
    FILE *stream = allocated(open_memstream(&rows, &length));
    size_t count = board_draw(&display->board, stream, size.ws_col ? size.ws_col : USUAL_WIDTH,
                              size.ws_row ? size.ws_row : USUAL_HEIGHT);
    fclose(stream);
    if (is_stale || !display->drawn || strcmp(rows, display->drawn) != 0) {
        /* Wrapping is off meanwhile, for characters that are wider than they were counted. */
        printf("\r\033[?7l%s\033[J\033[?7h\r", rows);
        if (count > 1)
            printf("\033[%zuA", count - 1);
        fflush(stdout);
    }
    free(display->drawn);
    display->drawn = rows;
    display->rows_drawn = count;
}

void display_end(struct display *display)
{
    display_refresh(display, false);
    for (size_t i = 0; display->drawn && i < display->rows_drawn; i++)
        fputc('\n', stdout);
    fflush(stdout);
    forget_rows(display);
    terminal_restore(&display->screen);
    terminal_restore(&display->keyboard);
    display->is_live = false;
}

void display_suspend(struct display *display)
{
    erase_rows(display);
    display->is_live = false;
    display_end(display);
}

static void print_event(const char *event, const char *bay, json_t *details)
{
    char time[TIME_SIZE];
    spell_time(time);
    json_t *object =
        allocated(json_pack("{ss ss so}", "event", event, "time", time, "bay", json_text(bay)));
    json_object_update_new(object, details);
    put_json_line(stdout, object);
    json_decref(object);
    fflush(stdout);
}

void display_event(struct display *display, const char *event, const char *bay, json_t *details)
{
    if (has(&display->setup->options, &option_events))
        print_event(event, bay, details);
    else
        json_decref(details);
}

static void ring_bell(const struct display *display)
{
    if (isatty(STDOUT_FILENO) && !has(&display->setup->options, &option_json))
        fputc('\a', stdout);
}

static void ask_for_scan(const struct display *display, const char *bay)
{
    FILE *stream = has(&display->setup->options, &option_json, &option_quiet) ? stderr : stdout;
    put_coloured(stream, COLOUR_YELLOW, "SCAN");
    fputs("  ", stream);
    put_text(stream, bay);
    fprintf(stream, "  %s\n", states[BAY_SCAN].words);
    fflush(stream);
}

void display_state(struct display *display, size_t bay, enum bay_state state, const char *words)
{
    struct board_row *row = &display->board.rows[bay];
    words = words ? words : states[state].words;
    bool has_changed =
        row->state != state || strncmp(row->words, words, sizeof row->words - 1) != 0;
    row->state = state;
    snprintf(row->words, sizeof row->words, "%s", words);
    bool is_prompt = has_changed && state == BAY_SCAN;
    if (is_prompt && !display->is_live)
        ask_for_scan(display, row->name);
    if (has_changed && (has(&display->setup->options, &option_events) ||
                        (is_prompt && has(&display->setup->options, &option_json) &&
                         has(&display->setup->options, &option_scanner))))
        print_event(states[state].event, row->name,
                    json_pack("{so so}", "socket",
                              json_text(display->setup->bays[bay].sockets[0].text), "message",
                              json_text(row->words)));
    display_refresh(display, false);
}

static void print_verdict(const struct unit *unit, const char *words)
{
    const char *hint = unit->result == UNIT_FAILED ? unit->inputs[unit->culprit].problem.hint : "";
    if (unit->result == UNIT_FAILED)
        put_coloured(stdout, COLOUR_RED, "FAIL");
    else
        put_coloured(stdout, COLOUR_GREEN, "PASS");
    fputs("  ", stdout);
    put_text(stdout, unit->bay);
    fputs("  ", stdout);
    put_text(stdout, words);
    fputs(hint[0] ? "; " : "", stdout);
    put_text(stdout, hint);
    fputc('\n', stdout);
}

bool display_unit(struct display *display, size_t bay, const struct unit *unit)
{
    struct board *board = &display->board;
    bool has_failed = unit->result == UNIT_FAILED;
    board->rows[bay].passed += unit->result == UNIT_PASSED;
    board->rows[bay].failed += has_failed;
    board->passed += unit->result == UNIT_PASSED;
    board->failed += has_failed;
    board->already_done += unit->result == UNIT_ALREADY_DONE;
    char words[sizeof unit->inputs->problem.message];
    unit_describe(unit, words, sizeof words);
    /* A failure stays on the screen, above the live rows. */
    if (has(&display->setup->options, &option_json)) {
        json_t *object = unit_json(unit);
        put_json_line(stdout, object);
        json_decref(object);
    } else if (has_failed || !(display->is_live || has(&display->setup->options, &option_quiet))) {
        erase_rows(display);
        print_verdict(unit, words);
    }
    if (has_failed)
        ring_bell(display);
    display_state(display, bay, has_failed ? BAY_FAIL : BAY_PASS, words);
    return fflush(stdout) == 0 && !ferror(stdout);
}

void display_progress(struct display *display, uint32_t passed)
{
    display->board.counted = passed;
    display_refresh(display, false);
}

void display_note(struct display *display, const char *text)
{
    if (has(&display->setup->options, &option_quiet))
        return;
    erase_rows(display);
    report_note(display->report, "%s", text);
    if (has(&display->setup->options, &option_json)) {
        fputs("ddcprog: note: ", stderr);
        put_text(stderr, text);
        fputc('\n', stderr);
    }
    display_refresh(display, false);
}

void display_warning(struct display *display, enum ddcprog_cause cause, const char *text)
{
    if (cause == DDCPROG_CAUSE_BAD_LABEL || cause == DDCPROG_CAUSE_DUPLICATE)
        ring_bell(display);
    erase_rows(display);
    report_warning(display->report, "%s", text);
    display_event(
        display, "warning", NULL,
        json_pack("{ss so}", "cause", ddcprog_cause_name(cause), "message", json_text(text)));
    display_refresh(display, false);
}

void display_typed(struct display *display, const char *typed)
{
    snprintf(display->board.typed, sizeof display->board.typed, "%s", typed);
    display_refresh(display, false);
}
