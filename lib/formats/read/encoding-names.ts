/** Names that the Encoding Standard lacks, or spells in a way that few users would. */
const ALIASES: Record<string, string> = {
  cp949: "cp949",
  ms949: "cp949",
  uhc: "cp949",
  euckr: "cp949",
  cp932: "shift_jis",
  cp936: "gbk",
  cp950: "big5",
  cp874: "windows-874",
  cp437: "cp437",
  cp850: "cp850",
  cp852: "cp852",
  latin1: "windows-1252",
  utf8sig: "utf-8",
  utf16: "utf-16le",
  utf16le: "utf-16le",
  utf16be: "utf-16be",
  utf32le: "utf-32le",
  utf32be: "utf-32be",
};

const NOT_DECODABLE = new Set(["iso-2022-jp", "iso-8859-8-i", "x-mac-cyrillic", "x-user-defined"]);

function alias(name: string): string | undefined {
  const key = name.toLowerCase().replace(/[^a-z0-9]/g, "");
  return Object.hasOwn(ALIASES, key) ? ALIASES[key] : undefined;
}

/** The one name that Rootline uses for an encoding, given any of its labels. Undefined when it cannot be read. */
export function encodingNamed(label: string): string | undefined {
  try {
    const name = alias(label) ?? new TextDecoder(label).encoding;
    return NOT_DECODABLE.has(name) ? undefined : (alias(name) ?? name);
  } catch {
    return undefined;
  }
}
