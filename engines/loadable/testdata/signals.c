// A host that installs signal handlers without SA_ONSTACK after it has loaded the
// extension, and then runs queries on two threads in a storm of signals.
// Usage: signals LIBRARY. It prints nothing unless something is wrong.

#include <pthread.h>
#include <signal.h>
#include <sqlite3.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

static const char *library;
static atomic_int handled, handled_elsewhere;
static __thread int is_ours;

static void fail(const char *what, const char *detail) {
  fprintf(stderr, "%s: %s\n", what, detail);
  exit(1);
}

// A handler that formats a message or walks the stack uses this much of it.
static void on_signal(int signal) {
  volatile char room[32 << 10];
  for (size_t i = 0; i < sizeof room; i += 8) room[i] = (char)signal;
  atomic_fetch_add(is_ours ? &handled : &handled_elsewhere, 1);
}

static sqlite3 *open_with_extension(void) {
  sqlite3 *db;
  char *error;
  sqlite3_open(":memory:", &db);
  sqlite3_enable_load_extension(db, 1);
  if (sqlite3_load_extension(db, library, NULL, &error) != SQLITE_OK) fail("loading", error);
  return db;
}

static int expect_all(void *unused, int columns, char **values, char **names) { return strcmp(values[0], "3000"); }

// The query allocates enough to keep Go's collector running.
static void *run_queries(void *unused) {
  sigset_t none;
  is_ours = 1;
  sigemptyset(&none);
  pthread_sigmask(SIG_SETMASK, &none, NULL);
  sqlite3 *db = open_with_extension();
  for (int i = 0; i < 5 || handled < 500; i++) {
    char *error;
    const char *query = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 3000) "
                        "SELECT distinct_exact(distinct_add(NULL, n, n)), distinct_window(n, n, 0.01, 'method=kskb') FROM c";
    if (sqlite3_exec(db, query, expect_all, NULL, &error) != SQLITE_OK) fail("the query", error);
  }
  sqlite3_close(db);
  return NULL;
}

int main(int argc, char **argv) {
  sigset_t mask;
  struct sigaction action;
  library = argv[1];
  is_ours = 1;
  sigemptyset(&mask);
  pthread_sigmask(SIG_SETMASK, &mask, NULL);
  signal(SIGPIPE, SIG_IGN);
  signal(SIGURG, SIG_IGN);

  sqlite3_close(open_with_extension());
  pthread_sigmask(SIG_SETMASK, NULL, &mask);
  if (sigismember(&mask, SIGINT)) fail("after loading", "signals are blocked");
  for (int i = 0; i < 2; i++) {
    sigaction(i ? SIGPIPE : SIGURG, NULL, &action);
    if (action.sa_handler != SIG_IGN) fail("after loading", "a handler was replaced");
  }

  // While this thread blocks the signal, the kernel picks any other that does not.
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART}, NULL);
  sigaddset(&mask, SIGALRM);
  pthread_sigmask(SIG_SETMASK, &mask, NULL);
  setitimer(ITIMER_REAL, &(struct itimerval){{0, 300}, {0, 300}}, NULL);
  pthread_t threads[2];
  for (int i = 0; i < 2; i++) pthread_create(&threads[i], NULL, run_queries, NULL);
  for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
  if (handled_elsewhere) fail("a handler", "it ran on one of Go's threads");
  return 0;
}
