/* SPDX-License-Identifier: MIT */
/* What a C program gets from DDCPROG_JOB_RECOVERABLE, on a bus and a clock of its own. */
#include "fixture.h"

#include <errno.h>
#include <ftw.h>
#include <glob.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#define BYTE_TIME US(90)

/* 128 bytes behind a bus that can fail, stall or raise a signal. */
struct bench {
    uint8_t memory[128];
    uint64_t now, busy_until, write_cycle;
    uint64_t stall;      /* the time that passes after a write, before its call returns */
    unsigned writes;     /* so far */
    unsigned last_write; /* after which the part is gone, unless 0 */
    int signal;          /* raised at each write, unless 0 */
    struct ddcprog_socket *socket;
    struct ddcprog_image *image;
    enum ddcprog_status status;
};

static char state_home[64];
static volatile sig_atomic_t signals_seen;

static int transfer(void *context, const struct ddcprog_message *messages, size_t count)
{
    struct bench *bench = context;
    bool is_gone = bench->last_write && bench->writes >= bench->last_write;
    bool is_busy = bench->now < bench->busy_until;
    bench->now += BYTE_TIME;
    if (messages[0].address != 0x50 || is_gone || is_busy)
        return -ENXIO;
    const struct ddcprog_message *last = &messages[count - 1];
    size_t offset = messages[0].is_read ? 0 : messages[0].data[0];
    bench->now += last->size * BYTE_TIME;
    for (size_t i = 0; last->is_read && i < last->size; i++)
        last->data[i] = bench->memory[(offset + i) % 128];
    if (last->is_read)
        return 0;
    memcpy(bench->memory + offset % 128, last->data + 1, last->size - 1);
    bench->busy_until = bench->now + bench->write_cycle;
    bench->now += bench->stall;
    bench->writes++;
    if (bench->signal) {
        raise(bench->signal);
        assert_int_equal(signals_seen, 0);
    }
    return 0;
}

static uint64_t now_ns(void *context)
{
    return ((struct bench *)context)->now;
}

static void wait_ns(void *context, uint64_t duration)
{
    ((struct bench *)context)->now += duration;
}

/* The part holds the EDID of `seed`, and the image is that of the next seed. */
static void set_up(struct bench *bench, const char *name, uint32_t seed)
{
    *bench = (struct bench){.now = 1,
                            .write_cycle = MS(3),
                            .socket = ddcprog_socket_new(),
                            .image = ddcprog_image_new()};
    const struct ddcprog_backend backend = {.struct_size = sizeof backend,
                                            .context = bench,
                                            .transfer = transfer,
                                            .now_ns = now_ns,
                                            .wait_ns = wait_ns};
    const struct ddcprog_socket_options options = {.struct_size = sizeof options, .name = name};
    make_edid(bench->memory, 128, seed + 1);
    ddcprog_image_set(bench->image, bench->memory, 128);
    make_edid(bench->memory, 128, seed);
    assert_int_equal(ddcprog_socket_attach(bench->socket, &backend, &options), DDCPROG_OK);
}

static void tear_down(struct bench *bench)
{
    ddcprog_socket_free(bench->socket);
    ddcprog_image_free(bench->image);
}

static enum ddcprog_status program(struct bench *bench, unsigned flags)
{
    const struct ddcprog_job_options options = {.struct_size = sizeof options, .flags = flags};
    return ddcprog_program(bench->socket, 0, bench->image, &options);
}

static size_t count_files(const char *prefix)
{
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s/ddcprog/%s*", state_home, prefix);
    glob_t found = {0};
    size_t count = glob(pattern, 0, NULL, &found) ? 0 : found.gl_pathc;
    globfree(&found);
    return count;
}

static void expect_backup_of(const char *path, uint32_t seed)
{
    uint8_t wanted[128];
    uint8_t saved[129];
    make_edid(wanted, sizeof wanted, seed);
    assert_non_null(path);
    FILE *file = fopen(path, "rb");
    assert_int_equal(fread(saved, 1, sizeof saved, file), sizeof wanted);
    fclose(file);
    assert_memory_equal(saved, wanted, sizeof wanted);
}

static int make_state_home(void **state)
{
    snprintf(state_home, sizeof state_home, "/tmp/ddcprog-XXXXXX");
    return !mkdtemp(state_home) || setenv("XDG_STATE_HOME", state_home, 1);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    return remove(path);
}

static int remove_state_home(void **state)
{
    return nftw(state_home, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static void a_job_without_the_flag_makes_no_file(void **state)
{
    struct bench bench;
    set_up(&bench, "one", 1);
    bench.last_write = 3;
    assert_int_equal(program(&bench, 0), DDCPROG_DAMAGED);
    assert_null(ddcprog_socket_result(bench.socket)->backup);
    assert_int_equal(count_files(""), 0);
    tear_down(&bench);
}

static void *program_recoverably(void *context)
{
    struct bench *bench = context;
    bench->status = program(bench, DDCPROG_JOB_RECOVERABLE);
    return NULL;
}

static void run_side_by_side(struct bench *benches, enum ddcprog_status status)
{
    pthread_t threads[2];
    for (size_t i = 0; i < 2; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, program_recoverably, &benches[i]), 0);
    for (size_t i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    assert_true(benches[0].status == status && benches[1].status == status);
}

static void two_threads_each_keep_a_journal_and_finish_their_own_job(void **state)
{
    struct bench benches[2];
    for (uint32_t i = 0; i < 2; i++) {
        set_up(&benches[i], i ? "left" : "right", 10 * i);
        benches[i].last_write = 5;
    }
    run_side_by_side(benches, DDCPROG_DAMAGED);
    assert_int_equal(count_files("unfinished-v2"), 2);
    for (uint32_t i = 0; i < 2; i++) {
        expect_backup_of(ddcprog_socket_result(benches[i].socket)->backup, 10 * i);
        assert_true(ddcprog_socket_journal(benches[i].socket, benches[i].image)->can_finish);
        assert_false(ddcprog_socket_journal(benches[i].socket, benches[!i].image)->can_finish);
        benches[i].last_write = 0;
    }
    run_side_by_side(benches, DDCPROG_OK);
    assert_int_equal(count_files("unfinished"), 0);
    for (uint32_t i = 0; i < 2; i++) {
        expect_backup_of(ddcprog_socket_result(benches[i].socket)->earlier_backup, 10 * i);
        assert_memory_equal(benches[i].memory, ddcprog_image_data(benches[i].image), 128);
        tear_down(&benches[i]);
    }
}

static void a_bus_without_a_name_gets_a_backup_and_no_journal(void **state)
{
    struct bench bench;
    set_up(&bench, NULL, 1);
    bench.last_write = 3;
    assert_int_equal(program(&bench, DDCPROG_JOB_RECOVERABLE), DDCPROG_DAMAGED);
    expect_backup_of(ddcprog_socket_result(bench.socket)->backup, 1);
    assert_int_equal(count_files("unfinished"), 0);
    tear_down(&bench);
}

static void note_signal(int number)
{
    signals_seen++;
}

static void a_signal_waits_for_the_end_of_the_job_and_the_mask_is_put_back(void **state)
{
    struct bench bench;
    sigset_t mask;
    set_up(&bench, "one", 1);
    bench.signal = SIGINT;
    signal(SIGINT, note_signal);
    sigemptyset(&mask);
    sigaddset(&mask, SIGHUP);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    assert_int_equal(program(&bench, DDCPROG_JOB_RECOVERABLE), DDCPROG_OK);
    assert_int_equal(signals_seen, 1);
    sigset_t left;
    pthread_sigmask(SIG_UNBLOCK, &mask, &left);
    assert_true(sigismember(&left, SIGHUP) && !sigismember(&left, SIGTERM));
    signal(SIGINT, SIG_DFL);
    tear_down(&bench);
}

static void each_of_the_four_signals_is_held(void **state)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    for (size_t i = 0; i < sizeof numbers / sizeof numbers[0]; i++) {
        struct bench bench;
        set_up(&bench, "one", 1);
        bench.signal = numbers[i];
        signals_seen = 0;
        signal(numbers[i], note_signal);
        assert_int_equal(program(&bench, DDCPROG_JOB_RECOVERABLE), DDCPROG_OK);
        assert_int_equal(signals_seen, 1);
        signal(numbers[i], SIG_DFL);
        tear_down(&bench);
    }
}

static void an_unusable_state_folder_shows_beforehand_and_stops_the_write(void **state)
{
    struct bench bench;
    char path[PATH_MAX];
    assert_int_equal(ddcprog_state_folder(path, sizeof path), 0);
    assert_string_equal(path + strlen(state_home), "/ddcprog");
    fclose(fopen(path, "wx"));
    assert_int_equal(ddcprog_state_folder(path, sizeof path), ENOTDIR);
    set_up(&bench, "one", 1);
    assert_int_equal(program(&bench, DDCPROG_JOB_RECOVERABLE), DDCPROG_BAD_INPUT);
    assert_int_equal(ddcprog_socket_error(bench.socket)->cause, DDCPROG_CAUSE_FILE);
    assert_int_equal(bench.writes, 0);
    assert_int_equal(program(&bench, DDCPROG_JOB_RECOVERABLE | DDCPROG_JOB_NO_BACKUP), DDCPROG_OK);
    tear_down(&bench);
}

static void a_callers_own_journal_lifts_the_check_and_supplies_no_byte(void **state)
{
    struct bench bench;
    set_up(&bench, NULL, 1);
    memset(bench.memory, 0xff, sizeof bench.memory);
    ddcprog_image_set(bench.image, bench.memory, sizeof bench.memory);
    memcpy(bench.memory + 2, "\x40\x04\xa3\x12\x34\x56", 6);
    struct ddcprog_job_options options = {.struct_size = sizeof options,
                                          .flags = DDCPROG_JOB_WRITE_TEST};
    assert_int_equal(ddcprog_diagnose(bench.socket, &options, NULL), DDCPROG_REFUSED);
    options.interrupted = options.intended = bench.image;
    assert_int_equal(ddcprog_diagnose(bench.socket, &options, NULL), DDCPROG_DIFFERS);
    assert_memory_equal(bench.memory, "\xff\xff\x40\x04\xa3\x12\x34\x56", 8);
    tear_down(&bench);
}

static void kinship_allows_one_corrupted_page_and_tells_units_apart(void **state)
{
    static const struct {
        size_t offsets[2];
        enum ddcprog_kinship kinship;
    } cases[] = {
        {{120, 121}, DDCPROG_KIN_SAME_UNIT},
        {{12, 13}, DDCPROG_KIN_POSSIBLE},
        {{12, 120}, DDCPROG_KIN_NONE},
        {{40, 41}, DDCPROG_KIN_NONE},
    };
    struct ddcprog_image *found = ddcprog_image_new();
    struct ddcprog_image *now = ddcprog_image_new();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint8_t data[128] = {0};
        ddcprog_image_set(found, data, sizeof data);
        data[cases[i].offsets[0]] = data[cases[i].offsets[1]] = 1;
        ddcprog_image_set(now, data, sizeof data);
        assert_int_equal(ddcprog_image_kinship(now, found, found), cases[i].kinship);
        assert_int_equal(ddcprog_image_is_between(now, found, found), i != 2);
    }
    ddcprog_image_free(found);
    ddcprog_image_free(now);
}

static void a_write_cycle_that_passes_while_descheduled_is_not_taken_for_ram(void **state)
{
    for (int is_ram = 0; is_ram < 2; is_ram++) {
        struct bench bench;
        set_up(&bench, NULL, 1);
        ddcprog_image_set(bench.image, bench.memory, sizeof bench.memory);
        bench.memory[0] = 0x40;
        bench.write_cycle = is_ram ? 0 : MS(3);
        bench.stall = is_ram ? 0 : MS(4);
        assert_int_equal(program(&bench, 0), DDCPROG_OK);
        assert_int_equal(ddcprog_socket_result(bench.socket)->may_be_volatile, is_ram);
        tear_down(&bench);
    }
}

#define IN_STATE_HOME(test)                                                                        \
    cmocka_unit_test_setup_teardown(test, make_state_home, remove_state_home)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_STATE_HOME(a_job_without_the_flag_makes_no_file),
        IN_STATE_HOME(two_threads_each_keep_a_journal_and_finish_their_own_job),
        IN_STATE_HOME(a_bus_without_a_name_gets_a_backup_and_no_journal),
        IN_STATE_HOME(a_signal_waits_for_the_end_of_the_job_and_the_mask_is_put_back),
        IN_STATE_HOME(each_of_the_four_signals_is_held),
        IN_STATE_HOME(an_unusable_state_folder_shows_beforehand_and_stops_the_write),
        cmocka_unit_test(a_callers_own_journal_lifts_the_check_and_supplies_no_byte),
        cmocka_unit_test(kinship_allows_one_corrupted_page_and_tells_units_apart),
        cmocka_unit_test(a_write_cycle_that_passes_while_descheduled_is_not_taken_for_ram),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
