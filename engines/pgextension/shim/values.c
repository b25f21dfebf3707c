// Datums to values and back. The types are those that the loader takes.

#include "shim.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "nodes/primnodes.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

// citext comes from an extension, so it has no fixed OID.
static bool is_citext(Oid type) {
  HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
  if (!HeapTupleIsValid(tuple)) return false;
  Form_pg_type form = (Form_pg_type)GETSTRUCT(tuple);
  bool is = form->typlen == -1 && form->typtype == TYPTYPE_BASE && strcmp(NameStr(form->typname), "citext") == 0;
  ReleaseSysCache(tuple);
  return is;
}

lastseen_type lastseen_type_of(Oid type, int position) {
  if (!OidIsValid(type)) elog(ERROR, "could not determine the type of argument %d", position);
  Oid base = getBaseType(type);
  lastseen_type as_text = GetDatabaseEncoding() == PG_UTF8 ? AS_UTF8 : AS_TEXT;
  switch (base) {
  case INT8OID: return AS_INT8;
  case INT4OID: return AS_INT4;
  case INT2OID: return AS_INT2;
  case BOOLOID: return AS_BOOL;
  case FLOAT4OID: return AS_FLOAT4;
  case FLOAT8OID: return AS_FLOAT8;
  case NUMERICOID: return AS_NUMERIC;
  case DATEOID: return AS_DATE;
  case TIMESTAMPOID:
  case TIMESTAMPTZOID: return AS_TIMESTAMP;
  case TEXTOID:
  case VARCHAROID: return as_text;
  case BPCHAROID: return AS_PADDED_TEXT;
  case NAMEOID: return AS_NAME;
  case UNKNOWNOID: return AS_LITERAL;
  case BYTEAOID: return AS_BYTEA;
  case UUIDOID: return AS_UUID;
  case INETOID: return AS_INET;
  }
  if (type_is_enum(base)) return AS_ENUM;
  if (is_citext(base)) return as_text;
  ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
          errmsg("argument %d has type %s, which lastseen does not take", position, format_type_be(type)),
          errhint("Cast it to text, or to a number or a timestamp. For an item of several columns, use distinct_tuple."));
}

lastseen_type lastseen_type_in_call(FmgrInfo *call, int index, int position) {
  lastseen_type type = lastseen_type_of(get_fn_expr_argtype(call, index), position);
  if (type != AS_FLOAT8 || !IsA(call->fn_expr, FuncExpr)) return type;
  // Postgres widens a real 0.7 to 0.69999999, which lies in another cell of a grid.
  FuncExpr *cast = list_nth(((FuncExpr *)call->fn_expr)->args, index);
  bool widened = IsA(cast, FuncExpr) && cast->funcid == F_FLOAT8_FLOAT4 && cast->funcformat == COERCE_IMPLICIT_CAST;
  return widened ? AS_WIDENED_FLOAT4 : type;
}

static lastseen_value integer(int kind, int64 number) { return (lastseen_value){.number = number, .kind = kind}; }

static lastseen_value floating(int kind, double number) {
  lastseen_value value = {.kind = kind};
  memcpy(&value.number, &number, sizeof number);
  return value;
}

static void keep(lastseen_value *value, int kind, const void *data, int size, StringInfo bytes) {
  *value = (lastseen_value){.number = bytes->len, .size = size, .kind = kind};
  appendBinaryStringInfoNT(bytes, data, size);
}

// Text is hashed as UTF-8, whatever the database's encoding.
static void keep_text(lastseen_value *value, const char *text, int size, StringInfo bytes) {
  const char *utf8 = GetDatabaseEncoding() == PG_UTF8 ? text : pg_server_to_any(text, size, PG_UTF8);
  keep(value, LASTSEEN_TEXT, utf8, utf8 == text ? size : (int)strlen(utf8), bytes);
}

static void keep_string(lastseen_value *value, const char *text, StringInfo bytes) {
  keep_text(value, text, strlen(text), bytes);
}

static void keep_varlena(lastseen_type type, Datum datum, lastseen_value *value, StringInfo bytes) {
  struct varlena *plain = PG_DETOAST_DATUM_PACKED(datum);
  char *data = VARDATA_ANY(plain);
  int size = VARSIZE_ANY_EXHDR(plain);
  if (type == AS_BYTEA) {
    keep(value, LASTSEEN_BYTES, data, size, bytes);
  } else {
    keep_text(value, data, type == AS_PADDED_TEXT ? bpchartruelen(data, size) : size, bytes);
  }
  if ((Pointer)plain != DatumGetPointer(datum)) pfree(plain);
}

static char *printed(PGFunction output, Datum datum) { return DatumGetCString(DirectFunctionCall1(output, datum)); }

void lastseen_read(lastseen_type type, NullableDatum argument, lastseen_value *value, StringInfo bytes) {
  if (argument.isnull) {
    *value = (lastseen_value){.kind = LASTSEEN_NULL};
    return;
  }
  Datum datum = argument.value;
  switch (type) {
  case AS_INT8: *value = integer(LASTSEEN_INTEGER, DatumGetInt64(datum)); break;
  case AS_INT4: *value = integer(LASTSEEN_INTEGER, DatumGetInt32(datum)); break;
  case AS_INT2: *value = integer(LASTSEEN_INTEGER, DatumGetInt16(datum)); break;
  case AS_BOOL: *value = integer(LASTSEEN_INTEGER, DatumGetBool(datum)); break;
  case AS_DATE: *value = integer(LASTSEEN_DATE, DatumGetDateADT(datum)); break;
  case AS_TIMESTAMP: *value = integer(LASTSEEN_TIMESTAMP, DatumGetTimestamp(datum)); break;
  case AS_FLOAT4: *value = floating(LASTSEEN_REAL, DatumGetFloat4(datum)); break;
  case AS_WIDENED_FLOAT4: *value = floating(LASTSEEN_REAL, DatumGetFloat8(datum)); break;
  case AS_FLOAT8: *value = floating(LASTSEEN_DOUBLE, DatumGetFloat8(datum)); break;
  case AS_UTF8:
  case AS_TEXT:
  case AS_PADDED_TEXT:
  case AS_BYTEA: keep_varlena(type, datum, value, bytes); break;
  case AS_NAME: keep_string(value, NameStr(*DatumGetName(datum)), bytes); break;
  case AS_LITERAL: keep_string(value, DatumGetCString(datum), bytes); break;
  case AS_ENUM: keep_string(value, printed(enum_out, datum), bytes); break;
  case AS_INET: keep_string(value, printed(inet_out, datum), bytes); break;
  case AS_UUID: keep(value, LASTSEEN_UUID, DatumGetUUIDP(datum)->data, UUID_LEN, bytes); break;
  case AS_NUMERIC:
    keep_string(value, printed(numeric_out, datum), bytes);
    value->kind = LASTSEEN_NUMERIC;
    break;
  }
}

static char *text_of(const lastseen_request *request) {
  char *text = palloc((Size)request->reply.size + 1);
  memcpy(text, request->reply_bytes, request->reply.size);
  text[request->reply.size] = '\0';
  return pg_any_to_server(text, request->reply.size, PG_UTF8);
}

static bytea *bytea_of(const lastseen_request *request) {
  Size size = VARHDRSZ + (Size)request->reply.size;
  bytea *bytes = palloc(size);
  SET_VARSIZE(bytes, size);
  memcpy(VARDATA(bytes), request->reply_bytes, request->reply.size);
  return bytes;
}

Datum lastseen_result_of(const lastseen_request *request, FunctionCallInfo fcinfo) {
  switch (request->reply.kind) {
  case LASTSEEN_INTEGER: PG_RETURN_INT64(request->reply.number);
  case LASTSEEN_BYTES: PG_RETURN_BYTEA_P(bytea_of(request));
  case LASTSEEN_TEXT: PG_RETURN_TEXT_P(cstring_to_text(text_of(request)));
  case LASTSEEN_JSON: return DirectFunctionCall1(jsonb_in, CStringGetDatum(text_of(request)));
  default: PG_RETURN_NULL();
  }
}
