//go:build sqlite_extension

// Keeps the host's signal handlers and Go's runtime out of each other's way.
//
// Go expects every handler to have SA_ONSTACK, and adds that to those it finds.
// One that the host installs later runs on whatever stack the signal interrupts,
// and a goroutine's may be smaller than the kernel's frame alone. Three things
// make that safe:
//
//   - Go's own threads start with signals blocked, so no handler runs on them.
//   - Go sends no signals (the Makefile turns asyncpreemptoff on), so its handler
//     never interrupts the host's, which it would answer with an abort.
//   - A host's thread gets a goroutine stack with room for a handler, which Go
//     never shrinks (gcshrinkstackoff). Blocking signals around every call would do
//     as well, but two system calls take longer than most of our calls do.

#include "_cgo_export.h"

#ifdef _WIN32

void lastseen_prepare_thread(void) {}

#else

#include <pthread.h>
#include <signal.h>

static void block_signals(sigset_t *before) {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, before);
}

static sigset_t mask_before_go;
static struct sigaction urgent_before_go, pipe_before_go;

// Go starts its first thread from a constructor, and every later one takes that
// one's mask. It has no priority, and is linked first, so it runs between these two.
__attribute__((constructor(101))) static void before_go_starts(void) {
  block_signals(&mask_before_go);
  sigaction(SIGURG, NULL, &urgent_before_go);
  sigaction(SIGPIPE, NULL, &pipe_before_go);
}

__attribute__((constructor)) static void after_go_starts(void) {
  sigaction(SIGURG, &urgent_before_go, NULL);
  sigaction(SIGPIPE, &pipe_before_go, NULL);
  pthread_sigmask(SIG_SETMASK, &mask_before_go, NULL);
}

// A thread keeps its goroutine, and so that stack, until it ends.
void lastseen_prepare_thread(void) {
  static __thread int prepared;
  if (prepared) return;
  sigset_t mask;
  block_signals(&mask);
  lastseenGrowStack();
  pthread_sigmask(SIG_SETMASK, &mask, NULL);
  prepared = 1;
}

#endif
