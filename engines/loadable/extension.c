//go:build sqlite_extension

// The callbacks that SQLite sees. A call into Go costs more than adding a row
// to a sketch, so each group copies its rows to a batch and delivers them
// together. Anything but a step delivers the batch first, which keeps the
// order, and reports a bad row before any result that would include it.

#include <string.h>
#ifndef _WIN32
#include <pthread.h>
#endif

#include "_cgo_export.h"

static SQLITE_EXTENSION_INIT1

// SQLite asks for this flag from 3.45 on, and ignores it before.
#ifndef SQLITE_RESULT_SUBTYPE
#define SQLITE_RESULT_SUBTYPE 0x001000000
#endif

// Text with this subtype nests in other JSON as a value, and not as a string.
enum { JSON_SUBTYPE = 'J' };

// A batch stays within the first-level cache.
enum { BATCH_VALUES = 512, BATCH_BYTES = 16 << 10 };

typedef struct {
  lastseen_value values[BATCH_VALUES];
  char bytes[BATCH_BYTES];
} batch;

// SQLite zeroes this for each group, and always ends the group with on_final,
// even after an error or an interrupt.
typedef struct {
  uintptr_t handle;
  batch *batch;
  int rows, width, bytes_used;
  int failed;
} group;

// The child of a fork has none of the Go runtime's threads, and would wait for
// them for ever at its first garbage collection.
static int forked;
static const char forked_message[] =
    "lastseen: this process was forked after its parent loaded the extension: "
    "load it only after the fork, or start workers with exec (in Python, the \"spawn\" method)";

#ifndef _WIN32
static void note_fork(void) { forked = 1; }
__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(NULL, NULL, note_fork); }
#endif

// may_enter_go sets the error if not.
static int may_enter_go(sqlite3_context *context) {
  if (forked) {
    sqlite3_result_error(context, forked_message, -1);
    return 0;
  }
  lastseen_prepare_thread();
  return 1;
}

// view points values at a call's arguments, and returns the total size of their
// text and blobs. Without memory it sets the error and returns -1.
static inline int64_t view(sqlite3_context *context, int argc, sqlite3_value **argv, lastseen_value *values) {
  int64_t total = 0;
  for (int i = 0; i < argc; i++) {
    lastseen_value *v = &values[i];
    v->kind = sqlite3_value_type(argv[i]);
    v->size = 0;
    if (v->kind == SQLITE_INTEGER) {
      v->as.integer = sqlite3_value_int64(argv[i]);
    } else if (v->kind == SQLITE_FLOAT) {
      v->as.real = sqlite3_value_double(argv[i]);
    } else if (v->kind != SQLITE_NULL) {
      int is_text = v->kind == SQLITE_TEXT;
      // Only an empty blob has no address. Its size is asked first, because a
      // zeroblob that cannot be expanded turns into NULL.
      int has_address = is_text || sqlite3_value_bytes(argv[i]) > 0;
      v->as.bytes = is_text ? (const void *)sqlite3_value_text(argv[i]) : sqlite3_value_blob(argv[i]);
      if (has_address && !v->as.bytes) {
        sqlite3_result_error_nomem(context);
        return -1;
      }
      total += v->size = sqlite3_value_bytes(argv[i]);
    }
  }
  return total;
}

static void on_call(sqlite3_context *context, int argc, sqlite3_value **argv) {
  if (!may_enter_go(context)) return;
  lastseen_value few[16];
  lastseen_value *args = argc <= 16 ? few : sqlite3_malloc64(argc * sizeof *args);
  if (!args) {
    sqlite3_result_error_nomem(context);
    return;
  }
  if (view(context, argc, argv, args) >= 0) lastseenCall(context, (uintptr_t)sqlite3_user_data(context), args, argc);
  if (args != few) sqlite3_free(args);
}

// deliver empties the batch and then acts. If either fails, Go has set the
// error and ended the group.
static void deliver(sqlite3_context *context, group *g, lastseen_action action, lastseen_value *row) {
  lastseen_delivery delivery = {
      .context = context,
      .binding = (uintptr_t)sqlite3_user_data(context),
      .group = g->handle,
      .waiting = g->batch ? g->batch->values : NULL,
      .row = row,
      .rows = g->rows,
      .width = g->width,
      .action = action,
  };
  g->failed = !may_enter_go(context) || !lastseenDeliver(&delivery);
  g->handle = delivery.group;
  g->rows = g->bytes_used = 0;
}

// group_of sets the error and returns NULL if there is no memory.
static group *group_of(sqlite3_context *context) {
  group *g = sqlite3_aggregate_context(context, sizeof *g);
  if (!g) sqlite3_result_error_nomem(context);
  return g;
}

// start_batch makes room for one row at least, however many arguments it has.
static int start_batch(sqlite3_context *context, group *g, int argc) {
  if (argc > BATCH_VALUES) {
    sqlite3_result_error(context, "lastseen: too many arguments for an aggregate", -1);
    return 0;
  }
  g->width = argc;
  g->batch = sqlite3_malloc64(sizeof *g->batch);
  if (!g->batch) sqlite3_result_error_nomem(context);
  return g->batch != NULL;
}

static inline void on_row(sqlite3_context *context, int argc, sqlite3_value **argv, lastseen_action action) {
  group *g = group_of(context);
  if (!g || (!g->batch && !start_batch(context, g, argc))) return;

  lastseen_value *row = &g->batch->values[g->rows * argc];
  int64_t size = view(context, argc, argv, row);
  if (size < 0) return;
  // An inverse never waits: SQLite may not ask for another value, and its error
  // would be lost. Nor does a row that is too large to be worth copying.
  int is_last = (g->rows + 2) * argc > BATCH_VALUES || argc == 0;
  if (action == LASTSEEN_INVERSE || is_last || size > BATCH_BYTES - g->bytes_used) {
    deliver(context, g, action, row);
    return;
  }
  for (int i = 0; size > 0 && i < argc; i++) {
    if (row[i].size > 0) {
      row[i].as.bytes = memcpy(g->batch->bytes + g->bytes_used, row[i].as.bytes, row[i].size);
      g->bytes_used += row[i].size;
    }
  }
  g->rows++;
}

static void on_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
  on_row(context, argc, argv, LASTSEEN_STEP);
}

static void on_inverse(sqlite3_context *context, int argc, sqlite3_value **argv) {
  on_row(context, argc, argv, LASTSEEN_INVERSE);
}

static void on_value(sqlite3_context *context) {
  group *g = group_of(context);
  if (g) deliver(context, g, LASTSEEN_VALUE, NULL);
}

static void on_final(sqlite3_context *context) {
  group *g = group_of(context);
  if (!g) return;
  if (!g->failed) deliver(context, g, LASTSEEN_FINAL, NULL);
  sqlite3_free(g->batch);
  g->batch = NULL;
}

static void on_destroy(void *binding) {
  if (forked) return;
  lastseen_prepare_thread();
  lastseenUnbind((uintptr_t)binding);
}

// SQLite calls on_destroy if this fails, too.
int lastseen_create(sqlite3 *db, const char *name, int is_aggregate, int returns_json, uintptr_t binding) {
  // These flags admit the functions to indexes, generated columns, and schemas
  // that are not trusted. Go checks the number of arguments, to say what would work.
  const int flags = SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS | (returns_json ? SQLITE_RESULT_SUBTYPE : 0);
  const int any_args = -1;
  if (is_aggregate) {
    return sqlite3_create_window_function(db, name, any_args, flags, (void *)binding, on_step, on_final, on_value,
                                          on_inverse, on_destroy);
  }
  return sqlite3_create_function_v2(db, name, any_args, flags, (void *)binding, on_call, NULL, NULL, on_destroy);
}

void lastseen_set_integer(sqlite3_context *context, int64_t integer) { sqlite3_result_int64(context, integer); }

void lastseen_set_bytes(sqlite3_context *context, const void *bytes, uint64_t size, int is_text, int is_json) {
  if (size == 0) bytes = ""; // no address would mean NULL
  if (is_text) {
    sqlite3_result_text64(context, bytes, size, SQLITE_TRANSIENT, SQLITE_UTF8);
  } else {
    sqlite3_result_blob64(context, bytes, size, SQLITE_TRANSIENT);
  }
  if (is_json) sqlite3_result_subtype(context, JSON_SUBTYPE);
}

void lastseen_set_error(sqlite3_context *context, const char *message, int size) {
  sqlite3_result_error(context, message, size);
}

// SQLite tries this name first, so the file may be called anything.
#ifdef _WIN32
__declspec(dllexport)
#endif
int sqlite3_extension_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  SQLITE_EXTENSION_INIT2(api)
  if (forked) {
    *error = sqlite3_mprintf("%s", forked_message);
    return SQLITE_ERROR;
  }
  if (sqlite3_libversion_number() < 3026000) {
    *error = sqlite3_mprintf("lastseen needs SQLite 3.26 or later, and this is %s", sqlite3_libversion());
    return SQLITE_ERROR;
  }
  lastseen_prepare_thread();
  int code = lastseenBind(db);
  if (code != SQLITE_OK) {
    *error = sqlite3_mprintf("registering the lastseen functions: %s", sqlite3_errstr(code));
    return code;
  }
  // The Go runtime cannot be stopped, so its code must outlive the connection.
  return SQLITE_OK_LOAD_PERMANENTLY;
}
