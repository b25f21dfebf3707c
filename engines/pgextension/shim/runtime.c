// Loads the Go library, and keeps it away from the backend's signals.
//
// Postgres expects one thread. Go starts more, which inherit the signal mask of
// the thread that loads it, and it changes the handlers that it finds. So it is
// loaded with every signal blocked, and the handlers are put back. That happens
// at the first call and not in _PG_init, which may run in the postmaster: Go's
// threads would not survive the fork of a backend.

#include "shim.h"

#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>

#include "mb/pg_wchar.h"
#include "utils/guc.h"

PG_MODULE_MAGIC;

#define LIBRARY_NAME "lastseen_go.so"

// What Go's runtime reserves at its start, with room to spare.
#define GO_ADDRESS_SPACE ((size_t)1536 << 20)

static int max_memory_kb;
static void (*serve)(lastseen_request *request);
static sigset_t asynchronous;

PGDLLEXPORT void _PG_init(void);

void _PG_init(void) {
  DefineCustomIntVariable("lastseen.max_memory", "Sets the most memory that one process may hold in sketches.",
                          "A query that needs more fails. Postgres does not count this memory in work_mem.",
                          &max_memory_kb, 512 * 1024, 4 * 1024, MAX_KILOBYTES, PGC_SUSET, GUC_UNIT_KB, NULL, NULL, NULL);
#if PG_VERSION_NUM >= 150000
  MarkGUCPrefixReserved("lastseen");
#endif
}

// The library stands beside the shim, wherever that is installed.
static char *library_path(void) {
  Dl_info shim;
  if (!dladdr(&serve, &shim)) elog(ERROR, "lastseen cannot find its own file");
  char *folder = pstrdup(shim.dli_fname);
  get_parent_directory(folder);
  return psprintf("%s/%s", folder, LIBRARY_NAME);
}

// Go ends the process if it gets no address space, which would restart the server.
static void check_address_space(void) {
  size_t size = GO_ADDRESS_SPACE + (size_t)max_memory_kb * 1024 * 2;
  void *probe = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (probe == MAP_FAILED) {
    ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
            errmsg("lastseen needs %zu MB of address space, and this process may not have it", size >> 20),
            errhint("Raise the server's limit (ulimit -v, or LimitAS), or lower lastseen.max_memory."));
  }
  munmap(probe, size);
}

// Go turns these two into panics, and passes on those that are not its own.
static bool is_left_to_go(int signal) { return signal == SIGSEGV || signal == SIGBUS; }

static void load(void) {
  char *path = library_path();
  check_address_space();

  sigfillset(&asynchronous);
  static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP};
  for (size_t i = 0; i < lengthof(faults); i++) sigdelset(&asynchronous, faults[i]);

  sigset_t mask;
  struct sigaction handlers[NSIG];
  bool saved[NSIG];
  pthread_sigmask(SIG_BLOCK, &asynchronous, &mask);
  for (int signal = 1; signal < NSIG; signal++) saved[signal] = sigaction(signal, NULL, &handlers[signal]) == 0;
  void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  for (int signal = 1; signal < NSIG; signal++) {
    if (saved[signal] && !is_left_to_go(signal)) sigaction(signal, &handlers[signal], NULL);
  }
  pthread_sigmask(SIG_SETMASK, &mask, NULL);

  if (library) serve = (void (*)(lastseen_request *))dlsym(library, "lastseenServe");
  if (!serve) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_FILE), errmsg("could not load library \"%s\": %s", path, dlerror()));
  }
}

// A handler of Postgres would overrun the small stacks of Go, so signals wait
// until the request is served.
void lastseen_tell(lastseen_request *request) {
  sigset_t mask;
  request->protocol = LASTSEEN_PROTOCOL;
  request->max_memory = (int64)max_memory_kb * 1024;
  pthread_sigmask(SIG_BLOCK, &asynchronous, &mask);
  serve(request);
  pthread_sigmask(SIG_SETMASK, &mask, NULL);
}

void lastseen_ask(lastseen_request *request) {
  if (unlikely(!serve)) load();
  request->reply = (lastseen_value){.kind = LASTSEEN_NULL};
  lastseen_tell(request);
  const char *code = request->sqlstate;
  if (likely(!code[0])) return;

  const char *message = "lastseen was upgraded while this process ran: connect again, or restart the server if it preloads lastseen";
  if (request->reply.kind == LASTSEEN_TEXT) {
    message = pg_any_to_server(pnstrdup(request->reply_bytes, request->reply.size), request->reply.size, PG_UTF8);
  }
  ereport(ERROR, errcode(MAKE_SQLSTATE(code[0], code[1], code[2], code[3], code[4])), errmsg_internal("%s", message));
}
