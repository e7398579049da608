import { SaxesParser } from "saxes";
import type { RootlineError } from "../../../base/errors.ts";
import { MAX_DEPTH, MAX_RECORD_BYTES } from "../../../record/limits.ts";
import type { Reading } from "../reading.ts";

export type Attributes = Record<string, string>;

export interface XmlHandler {
  open(name: string, attributes: Attributes): void;
  text(text: string): void;
  close(name: string): void;
  /** Told of a bad character or entity, which spoils one value but not the structure. False ends the read. */
  flaw?(problem: string): boolean;
}

const MAX_ENTITY_LENGTH = 256;
const MAX_TOKEN_LENGTH = 2 * MAX_RECORD_BYTES;
const MAX_NESTING = 4 * MAX_DEPTH;

/** Only plain text entities are taken: none is fetched, and none may refer to another. */
const TEXT_ENTITY = new RegExp(
  `<!ENTITY\\s+([^\\s%]+)\\s+(["'])((?:(?!\\2)[^<&%]|&#\\w+;){0,${MAX_ENTITY_LENGTH}})\\2`,
  "g",
);
/** Logs are often documents in a row, and templates leave a blank line above the declaration. */
const HARMLESS = /declaration must .* at the start|only one root/;
const FLAWS: Record<string, string> = {
  "undefined entity.": "an entity is not defined as plain text, and none is fetched or nested",
  "disallowed character.": "a character is not allowed in XML",
  "malformed character entity.": "a character reference is not allowed in XML",
};

export function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function withCharacters(text: string): string {
  return text.replace(/&#(x?)(\w+);/g, (_, x: string, digits: string) =>
    String.fromCodePoint(Number(`0${x}${digits}`)),
  );
}

/** A streaming XML parser with bounds on what one document can make it hold. */
export class XmlParser {
  private readonly saxes = new SaxesParser();
  private readonly reading: Reading;
  private depth = 0;
  private unreported = 0;
  private hasEnded = false;

  constructor(handler: XmlHandler, reading: Reading) {
    const { saxes } = this;
    this.reading = reading;
    saxes.on("opentag", ({ name, attributes }) => {
      this.unreported = 0;
      if (++this.depth > MAX_NESTING) throw this.broken(`it is nested deeper than ${MAX_NESTING} levels`);
      handler.open(name, attributes);
    });
    saxes.on("closetag", ({ name }) => {
      this.unreported = 0;
      this.depth--;
      handler.close(name);
    });
    saxes.on("text", (text) => handler.text(text));
    saxes.on("cdata", (text) => handler.text(text));
    saxes.on("doctype", (doctype) => {
      for (const [, name = "", , text = ""] of doctype.matchAll(TEXT_ENTITY))
        saxes.ENTITIES[name] = withCharacters(text);
    });
    saxes.on("error", ({ message }) => {
      const problem = message.replace(/^\d+:\d+: /, "");
      const flaw = FLAWS[problem];
      if (HARMLESS.test(problem) || (flaw && handler.flaw?.(flaw))) return;
      throw this.broken(
        flaw ?? (problem.includes("entity name") ? "an & must be written &amp;" : problem.replace(/\.$/, "")),
      );
    });
  }

  get line(): number {
    return this.saxes.line;
  }

  /** How many characters lie before the end of the tag that is being reported. */
  get offset(): number {
    return this.saxes.position;
  }

  write(piece: string): void {
    this.unreported += piece.length;
    if (this.unreported > MAX_TOKEN_LENGTH) throw this.broken(`one value is over ${MAX_TOKEN_LENGTH / 2 ** 20} MiB`);
    try {
      this.saxes.write(piece);
    } catch (error) {
      throw error instanceof RangeError ? this.broken("an entity is out of range") : error;
    }
  }

  end(): void {
    this.hasEnded = true;
    this.saxes.close();
  }

  private broken(problem: string): RootlineError {
    if (!this.hasEnded)
      return this.reading.failure("FILE_MALFORMED", `the XML is broken on line ${this.line}: ${problem}.`);
    const advice = "Get a whole copy of it, or look for an & that should be &amp;.";
    return this.reading.failure("FILE_CUT_OFF", `the XML ends early (${problem}). ${advice}`);
  }
}
