// What the C half of the extension and the Go half say to each other.

#ifndef LASTSEEN_BRIDGE_H
#define LASTSEEN_BRIDGE_H

#include <stdint.h>

#include <sqlite3ext.h>

// An argument of one row.
typedef struct {
  union {
    int64_t integer;
    double real;
    const void *bytes;
  } as;
  int32_t size; // of bytes
  int32_t kind; // SQLITE_INTEGER and so on
} lastseen_value;

// What to do once waiting rows have been added.
typedef enum {
  LASTSEEN_STEP,    // add the row given
  LASTSEEN_INVERSE, // remove the row given
  LASTSEEN_VALUE,   // set the result
  LASTSEEN_FINAL,   // set the result, and end the group
} lastseen_action;

// One call into Go for a group. It holds no Go pointers, only handles.
typedef struct {
  sqlite3_context *context;
  uintptr_t binding;
  uintptr_t group; // zero until the group has state in Go, and again after its end
  lastseen_value *waiting, *row;
  int rows, width; // waiting has rows * width values
  lastseen_action action;
} lastseen_delivery;

int lastseen_create(sqlite3 *db, const char *name, int is_aggregate, int returns_json, uintptr_t binding);

// lastseen_prepare_thread must come before any other call into Go.
void lastseen_prepare_thread(void);

// These copy what they are given.
void lastseen_set_integer(sqlite3_context *context, int64_t integer);
void lastseen_set_bytes(sqlite3_context *context, const void *bytes, uint64_t size, int is_text, int is_json);
void lastseen_set_error(sqlite3_context *context, const char *message, int size);

#endif
