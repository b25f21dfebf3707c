// The half of the extension that Postgres loads. It alone calls Postgres and
// raises errors, so no error ever jumps across a frame of Go.

#ifndef LASTSEEN_SHIM_H
#define LASTSEEN_SHIM_H

#include "postgres.h"

#include "fmgr.h"
#include "lib/stringinfo.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif
#include "utils/timestamp.h"
#include "utils/uuid.h"

#include "../bridge.h"

// runtime.c

// lastseen_ask has Go serve a request, and raises its error.
void lastseen_ask(lastseen_request *request);
// lastseen_tell raises nothing, for use during cleanup. Go must be loaded.
void lastseen_tell(lastseen_request *request);

// values.c

// How to read an argument. The types of most are known only from the call.
typedef enum {
  AS_INT8, AS_INT4, AS_INT2, AS_BOOL, AS_FLOAT4, AS_WIDENED_FLOAT4, AS_FLOAT8, AS_DATE, AS_TIMESTAMP,
  AS_UTF8, AS_TEXT, AS_PADDED_TEXT, AS_NAME, AS_LITERAL, AS_ENUM, AS_BYTEA, AS_UUID, AS_INET, AS_NUMERIC,
} lastseen_type;

// lastseen_type_of raises an error, which names the argument by its position from
// 1, for a type that has no rules.
lastseen_type lastseen_type_of(Oid type, int position);
// lastseen_type_in_call is that of an argument, by its index.
lastseen_type lastseen_type_in_call(FmgrInfo *call, int index, int position);
// lastseen_read copies an argument into a value, and any bytes of it into bytes.
void lastseen_read(lastseen_type type, NullableDatum argument, lastseen_value *value, StringInfo bytes);
Datum lastseen_result_of(const lastseen_request *request, FunctionCallInfo fcinfo);

// lastseen_copy_short is memcpy without the call.
static inline void lastseen_copy_short(char *to, const char *from, int size) {
  if (size >= 16) {
    for (int i = 0; i < size - 16; i += 16) memcpy(to + i, from + i, 16);
    memcpy(to + size - 16, from + size - 16, 16);
  } else if (size >= 8) {
    memcpy(to, from, 8);
    memcpy(to + size - 8, from + size - 8, 8);
  } else if (size >= 4) {
    memcpy(to, from, 4);
    memcpy(to + size - 4, from + size - 4, 4);
  } else if (size > 0) {
    to[0] = from[0];
    to[size / 2] = from[size / 2];
    to[size - 1] = from[size - 1];
  }
}

// lastseen_read_quickly is lastseen_read for an integer, or for a UUID or a short
// text that has room in bytes. For anything else it does nothing, and is false.
static inline bool lastseen_read_quickly(lastseen_type type, Datum datum, lastseen_value *value, StringInfo bytes) {
  if (type == AS_INT8 || type == AS_INT4) {
    *value = (lastseen_value){.number = type == AS_INT8 ? DatumGetInt64(datum) : DatumGetInt32(datum), .kind = LASTSEEN_INTEGER};
    return true;
  }
  const char *data = DatumGetPointer(datum);
  int size = UUID_LEN, kind = LASTSEEN_UUID, offset = bytes->len;
  if (type == AS_UTF8 && VARATT_IS_SHORT(data) && !VARATT_IS_EXTERNAL(data)) {
    size = VARSIZE_SHORT(data) - VARHDRSZ_SHORT;
    kind = LASTSEEN_TEXT;
    data = VARDATA_SHORT(data);
  } else if (type != AS_UUID) {
    return false;
  }
  if (size >= bytes->maxlen - offset) return false;
  *value = (lastseen_value){.number = offset, .size = size, .kind = kind};
  bytes->len = offset + size;
  lastseen_copy_short(bytes->data + offset, data, size);
  return true;
}

#endif
