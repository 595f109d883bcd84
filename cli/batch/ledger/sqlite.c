/* SPDX-License-Identifier: MIT */
#include "batch/ledger/sqlite.h"

#include <ddcprog.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#define LIBRARY "libsqlite3.so.0"

static struct sqlite_calls calls;

static void *required(void *found)
{
    if (found)
        return found;
    fprintf(stderr,
            "ddcprog: error: a ledger needs SQLite: %s\nddcprog: next: install the package that "
            "holds " LIBRARY "\n",
            dlerror());
    _exit(DDCPROG_BAD_INPUT);
}

static void load(void)
{
    void *library = required(dlopen(LIBRARY, RTLD_LAZY));
#define LOOK_UP(name)                                                                              \
    *(void **)&calls.sqlite3_##name##_call = required(dlsym(library, "sqlite3_" #name));
    SQLITE_FUNCTIONS(LOOK_UP)
}

const struct sqlite_calls *sqlite_calls(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return &calls;
}
