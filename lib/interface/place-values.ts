const URL_START = /^\s*[a-z][a-z\d+.-]*:\/\//i;

/** Stands for a value that is not placed yet, so that its characters cannot be taken for the string's own. */
const HOLE = "x";

/** Whether the place between `before` and `after` is a URL's user or password. */
function isInUserinfo(before: string, after: string): boolean {
  return !/[/?#]/.test(before.replace(URL_START, "")) && /^[^/?#]*@/.test(after);
}

function inUrl(value: string, before: string, after: string): string {
  const isQueryValue = /\?(?:[^#]*&)?[^#&=]*=[^#&]*$/.test(before);
  if (isQueryValue) return encodeURIComponent(value.toWellFormed());
  if (!isInUserinfo(before, after)) return value;
  // A value that is the whole of `user:password` keeps its first colon.
  const isWhole = before.endsWith("://") && after.startsWith("@");
  const encoded = encodeURIComponent(value.toWellFormed());
  return isWhole ? encoded.replace("%3A", ":") : encoded;
}

/** For a Postgres `key=value` string, where a backslash protects any character, quoted or not. */
function inKeyValues(value: string, before: string): string {
  const isQuoted = /=\s*'(?:[^'\\]|\\.)*$/s.test(before.replace(/=\s*'(?:[^'\\]|\\.)*'/gs, "=x "));
  if (!isQuoted && !/=\s*$|=\S+$/.test(before)) return value;
  return value === "" && !isQuoted && /=\s*$/.test(before) ? "''" : value.replace(/[\s'\\]/g, "\\$&");
}

function inBody(value: string, before: string): string {
  const isInJsonString = /^\s*[{[]/.test(before) && before.replace(/"(?:[^"\\]|\\.)*"/g, "").includes('"');
  if (isInJsonString) return JSON.stringify(value).slice(1, -1);
  return /^(?:[^\s<{[]*&)?[\w.%-]+=[^\s&]*$/.test(before) ? encodeURIComponent(value.toWellFormed()) : value;
}

/**
 * Joins the literal parts of a setting with the values between them. A value is escaped where the setting's own syntax
 * would misread it: in a URL's user, password or query, a `key=value` connection string, and a JSON or form body.
 */
export function placeValues(literals: readonly string[], values: readonly string[], pointer: string): string {
  let text = literals[0] ?? "";
  for (const [index, value] of values.entries()) {
    if (URL_START.test(text)) text += inUrl(value, text, literals.slice(index + 1).join(HOLE));
    else if (pointer.endsWith("/connection") && /^\s*\w+\s*=/.test(text)) text += inKeyValues(value, text);
    else text += pointer.endsWith("/body") ? inBody(value, text) : value;
    text += literals[index + 1];
  }
  return text;
}
