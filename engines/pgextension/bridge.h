// What the shim, which knows Postgres, and the Go library, which does not, say to
// each other. The shim fills in a request, and Go writes its reply into it.

#ifndef LASTSEEN_BRIDGE_H
#define LASTSEEN_BRIDGE_H

#include <stdint.h>

// Raise this with any change below. After an upgrade, a running backend may hold
// the old shim and load the new library.
#define LASTSEEN_PROTOCOL 1

// The most rows in a request.
#define LASTSEEN_QUEUE_ROWS 4096

enum {
  LASTSEEN_NULL,
  LASTSEEN_INTEGER,
  LASTSEEN_TIMESTAMP, // microseconds since 2000, in UTC
  LASTSEEN_DATE,      // days since 2000
  LASTSEEN_REAL,      // the bits of a double that came from a real
  LASTSEEN_DOUBLE,    // its bits
  // The rest have a size, and their number is an offset into the request's bytes.
  LASTSEEN_TEXT, // UTF-8
  LASTSEEN_BYTES,
  LASTSEEN_UUID,    // 16 bytes
  LASTSEEN_NUMERIC, // as Postgres prints it
  LASTSEEN_JSON,    // only results
};

typedef struct {
  int64_t number;
  uint32_t size;
  uint32_t kind;
} lastseen_value;

enum {
  LASTSEEN_CALL,   // evaluate a scalar function on one row, or an aggregate on none
  LASTSEEN_ADD,    // give each row to its group
  LASTSEEN_RESULT, // add, and reply with one group's result
  LASTSEEN_STATE,  // add, and reply with one group's state
  LASTSEEN_CLOSE,  // free all groups
};

// What the groups of an aggregate take.
enum {
  LASTSEEN_PLAIN,   // rows
  LASTSEEN_SLIDING, // rows that join and leave
  LASTSEEN_COMBINE, // the states of other groups
};

// A group is known by its slot, to which a row may add these flags.
enum {
  LASTSEEN_FRESH = 1 << 30,  // the row starts a new group in that slot
  LASTSEEN_REMOVE = 1 << 29, // the row leaves
  LASTSEEN_SLOTS = 1 << 29,
};

typedef struct {
  int protocol; // stays first, with sqlstate
  char sqlstate[8]; // in the reply, empty unless it is an error
  int action;
  int64_t max_memory; // in bytes

  const char *name; // of the SQL function that Postgres called
  int function;     // zero until Go has looked that name up
  int mode;
  uintptr_t groups; // zero until Go holds any

  // Each row has width values, and then the constants, which come only once.
  const lastseen_value *values, *constants;
  const uint32_t *slots; // one for each row
  int rows, width, constant_count;
  const char *bytes;
  int byte_count;
  const uint32_t *ended; // slots to empty after the rows
  int ended_count;
  uint32_t slot; // whose result or state is wanted

  // The result or the error's message. Its bytes last until the next request.
  lastseen_value reply;
  const char *reply_bytes;
} lastseen_request;

#endif
