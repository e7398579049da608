import type { Issue } from "../base/errors.ts";

export type Variables = Readonly<Record<string, string | undefined>>;

const LONGEST_VALUE = 4096;
const DEEPEST_DEFAULT = 16;
const MOST_PROBLEMS = 100;
const NAME = /[A-Za-z_]\w*/y;
/** Blanks, comments, and shell options such as `set -a`. */
const IGNORED = /[\s;]+|\\\n|#[^\n]*|set +[-+][\w +-]*(?=[\n#;]|$)/y;

/** Its message never quotes a value, which may be a password. */
class LineProblem extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

function syntax(message: string): LineProblem {
  return new LineProblem("PROFILE_SYNTAX", message);
}

function command(what: string): LineProblem {
  return new LineProblem("PROFILE_COMMAND", `${what}, and a profile is never executed. Write the value itself.`);
}

/** Where a word stands. `skipped` is in a default that does not apply, where a variable need not be set. */
interface Place {
  quoted?: boolean;
  inDefault?: boolean;
  skipped?: boolean;
}

class AssignmentReader {
  readonly values = new Map<string, string>();
  readonly problems: Issue[] = [];
  private readonly text: string;
  private readonly variables: Variables;
  private at = 0;
  private nesting = 0;

  constructor(text: string, variables: Variables) {
    this.text = text;
    this.variables = variables;
  }

  readAll(file: string): void {
    while (this.at < this.text.length && this.problems.length < MOST_PROBLEMS) {
      if (this.take(IGNORED)) continue;
      const start = this.at;
      try {
        this.statement();
      } catch (error) {
        if (!(error instanceof LineProblem)) throw error;
        const line = this.text.slice(0, start).split("\n").length;
        this.problems.push({ code: error.code, path: `${file}:${line}`, message: error.message });
        this.take(/[^\n]*/y);
      }
    }
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private statement(): void {
    const isDeclared = this.take(/(?:export|readonly|declare +-[rx]+)[ \t]+/y) !== undefined;
    let assigned: string | undefined;
    do {
      const name = this.take(NAME);
      if (name !== undefined && this.take(/=/y)) {
        const home = this.take(/~(?=[/\s]|$)/y) ? this.valueOf("HOME", {}) : "";
        this.values.set(name, home + this.word({}));
        assigned = name;
      } else if (name === undefined || !isDeclared) {
        if (assigned) throw syntax(`The value of ${assigned} holds a space. Put quotes around it, right after the =.`);
        if (this.take(/[ \t]+=/y)) throw syntax("There is a space before the =. Remove it.");
        throw command("This line is not NAME=value");
      }
      while (this.take(/[ \t]+|\\\n/y));
    } while (this.take(/(?=[\n;#]|$)/y) === undefined);
  }

  /** Reads up to, and not past, what ends a word in this place. */
  private word(place: Place): string {
    const end = place.inDefault ? /(?=\})/y : place.quoted ? /(?=")/y : /(?=[ \t\n;]|$)/y;
    const start = this.at;
    let word = "";
    while (this.take(end) === undefined) {
      if (this.at >= this.text.length) {
        this.at = start;
        throw syntax(`A ${place.inDefault ? "${" : "quote"} is never closed. Close it.`);
      }
      word += this.part(place);
      if (word.length > LONGEST_VALUE) throw syntax(`The value is over the limit of ${LONGEST_VALUE} characters.`);
    }
    return word;
  }

  private part(place: Place): string {
    const character = this.text.charAt(this.at++);
    if (character === "`") throw command("Backticks run a command");
    if (character === "$") return this.expansion(place);
    // The shell would drop the backslash before a letter, but there it can only be part of a Windows path.
    if (character === "\\") return (this.take(place.quoted ? /[$`"\\\n]/y : /\W/y) ?? "\\").replace("\n", "");
    if (character === '"') {
      const inner = this.word({ quoted: true, skipped: place.skipped });
      this.at++;
      return inner;
    }
    if (place.quoted) return character;
    if (character === "'") {
      const inner = this.take(/[^']*'/y);
      if (inner === undefined) throw syntax("A quote is never closed. Close it.");
      return inner.slice(0, -1);
    }
    if (!place.inDefault && "|&<>()".includes(character))
      throw syntax(`The shell reads ${character} as an operator. Put quotes around the value.`);
    return character;
  }

  private expansion(place: Place): string {
    if (this.take(/\(/y)) throw command("$(…) runs a command");
    const isBraced = this.take(/\{/y) !== undefined;
    const name = this.take(NAME);
    if (name === undefined && !isBraced && !this.take(place.quoted ? /[\d@*#?$![-]/y : /[\d@*#?$!['"-]/y)) return "$";
    if (name !== undefined && (!isBraced || this.take(/\}/y))) return this.valueOf(name, place);
    const operator = this.take(/:?-/y);
    if (name === undefined || operator === undefined)
      throw syntax(`Only $NAME, \${NAME} and \${NAME:-default} are read. For a plain $, use single quotes.`);
    if (this.nesting >= DEEPEST_DEFAULT) throw syntax(`Defaults are nested more than ${DEEPEST_DEFAULT} deep.`);
    const value = this.lookUp(name);
    const applies = value === undefined || (value === "" && operator === ":-");
    this.nesting++;
    try {
      const fallback = this.word({ quoted: place.quoted, inDefault: true, skipped: place.skipped || !applies });
      this.at++;
      return applies ? fallback : value;
    } finally {
      this.nesting--;
    }
  }

  private lookUp(name: string): string | undefined {
    return this.values.get(name) ?? (Object.hasOwn(this.variables, name) ? this.variables[name] : undefined);
  }

  private valueOf(name: string, { skipped }: Place): string {
    const value = this.lookUp(name);
    if (value !== undefined || skipped) return value ?? "";
    throw new LineProblem("VARIABLE_MISSING", `${name} is not set. Set it, or write \${${name}:-default}.`);
  }
}

/** Reads a file of shell assignments as bash would, but runs nothing. A line that needs a shell is a problem. */
export function parseAssignments(
  text: string,
  file: string,
  variables: Variables,
): { values: Map<string, string>; problems: Issue[] } {
  const reader = new AssignmentReader(text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n"), variables);
  reader.readAll(file);
  return { values: reader.values, problems: reader.problems };
}
