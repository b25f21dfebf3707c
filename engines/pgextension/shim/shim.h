// The half of the extension that Postgres loads. It alone calls Postgres and
// raises errors, so no error ever jumps across a frame of Go.

#ifndef LASTSEEN_SHIM_H
#define LASTSEEN_SHIM_H

#include "postgres.h"

#include "fmgr.h"
#include "lib/stringinfo.h"
#include "utils/timestamp.h"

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
void lastseen_read_any(lastseen_type type, Datum datum, lastseen_value *value, StringInfo bytes);
Datum lastseen_result_of(const lastseen_request *request, FunctionCallInfo fcinfo);

static inline void lastseen_keep(lastseen_value *value, int kind, const void *data, int size, StringInfo bytes) {
  if (unlikely(size >= bytes->maxlen - bytes->len)) enlargeStringInfo(bytes, size);
  *value = (lastseen_value){.number = bytes->len, .size = size, .kind = kind};
  memcpy(bytes->data + bytes->len, data, size);
  bytes->len += size;
}

// lastseen_read copies an argument. What most rows hold needs no call.
static inline void lastseen_read(lastseen_type type, NullableDatum argument, lastseen_value *value, StringInfo bytes) {
  Pointer pointer = DatumGetPointer(argument.value);
  if (unlikely(argument.isnull)) {
    *value = (lastseen_value){.kind = LASTSEEN_NULL};
  } else if (type == AS_TIMESTAMP) {
    *value = (lastseen_value){.number = DatumGetTimestamp(argument.value), .kind = LASTSEEN_TIMESTAMP};
  } else if (type == AS_INT8) {
    *value = (lastseen_value){.number = DatumGetInt64(argument.value), .kind = LASTSEEN_INTEGER};
  } else if (type == AS_INT4) {
    *value = (lastseen_value){.number = DatumGetInt32(argument.value), .kind = LASTSEEN_INTEGER};
  } else if (type == AS_UTF8 && VARATT_IS_SHORT(pointer) && !VARATT_IS_EXTERNAL(pointer)) {
    lastseen_keep(value, LASTSEEN_TEXT, VARDATA_SHORT(pointer), VARSIZE_SHORT(pointer) - VARHDRSZ_SHORT, bytes);
  } else {
    lastseen_read_any(type, argument.value, value, bytes);
  }
}

#endif
