/** A value that cannot be cast. The message finishes a sentence that starts with the value. */
export class CastError extends Error {}

/** How to read a value that could be read two ways. */
export interface CastHints {
  format?: string;
  locale?: string;
}

export function memoised<Value>(make: (key: string) => Value): (key: string) => Value {
  const made = new Map<string, Value>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as Value;
  };
}
