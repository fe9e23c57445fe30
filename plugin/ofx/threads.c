/* A thread suite on the system's own threads, for a host whose suite runs everything on one. */
#include "plugin.h"

enum { MOST_THREADS = 64 };

typedef struct { OfxThreadFunctionV1 *function; unsigned index, count; void *argument; } task;

static void perform(const task *t) { t->function(t->index, t->count, t->argument); }

#ifdef _WIN32
typedef HANDLE thread;
static DWORD WINAPI thread_main(void *t) { return perform(t), 0; }
static int start(thread *made, task *t) { return (*made = CreateThread(NULL, 0, thread_main, t, 0, NULL)) != NULL; }
static void join(thread started) { WaitForSingleObject(started, INFINITE), CloseHandle(started); }
static long core_count(void) { return GetActiveProcessorCount(ALL_PROCESSOR_GROUPS); }
#else
#include <unistd.h>
typedef pthread_t thread;
static void *thread_main(void *t) { return perform(t), NULL; }
static int start(thread *made, task *t) { return !pthread_create(made, NULL, thread_main, t); }
static void join(thread started) { pthread_join(started, NULL); }
static long core_count(void) { return sysconf(_SC_NPROCESSORS_ONLN); }
#endif

static OfxStatus run_on_threads(OfxThreadFunctionV1 *function, unsigned count, void *argument) {
    thread threads[MOST_THREADS];
    task tasks[MOST_THREADS];
    unsigned started = 0;
    for (; started < count && started < MOST_THREADS; started++) {
        tasks[started] = (task){function, started, count, argument};
        if (!start(&threads[started], &tasks[started])) break;
    }
    for (unsigned i = 0; i < started; i++) join(threads[i]);
    return started == count ? kOfxStatOK : kOfxStatFailed;
}

static OfxStatus count_cores(unsigned *count) {
    long cores = core_count();
    *count = cores < 1 ? 1 : cores < MOST_THREADS ? (unsigned)cores : MOST_THREADS;
    return kOfxStatOK;
}

/* These threads never call the suite. */
static int is_spawned_thread(void) { return 0; }

const OfxMultiThreadSuiteV1 own_threads = {run_on_threads, count_cores, NULL, is_spawned_thread};
