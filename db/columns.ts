import {
  bigint,
  customType,
  type PgBigInt53BuilderInitial,
  type PgTimestampBuilderInitial,
  timestamp,
} from "drizzle-orm/pg-core";

export const bytea = customType<{ data: Buffer }>({ dataType: () => "bytea" });

/** A set of whole numbers, kept as ranges. */
export const numberSet = customType<{ data: string }>({ dataType: () => "int8multirange" });

/** Text that compares by its bytes, whatever the database's locale. */
export const byteText = customType<{ data: string }>({ dataType: () => 'text COLLATE "C"' });

export function big(): PgBigInt53BuilderInitial<""> {
  return bigint({ mode: "number" });
}

export function instant(): PgTimestampBuilderInitial<""> {
  return timestamp({ withTimezone: true });
}
