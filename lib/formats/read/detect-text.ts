import type { ReadFormat } from "./options.ts";
import { SEPARATOR_HINT } from "./table/csv.ts";
import { isTable, type Sample } from "./table/delimiter.ts";

const JSON_START =
  /^(?:\{\s*(?:"|\}|$)|\[\s*(?:[[{"\]]|$|(?:-?\d+(?:\.\d+)?(?:e[+-]?\d+)?|true|false|null)\s*(?:,|\]\s*(?:$|[\n[{]))))/i;
const XML_START = /^<(?:\?xml|!--|!DOCTYPE|[\p{L}_][\p{L}\d_:.-]*(?:\s+[^\s=<>]+\s*=|\s*\/?>\s*(?:<|$)))/iu;

function isJson(line: string): boolean {
  try {
    JSON.parse(line);
    return true;
  } catch {
    return false;
  }
}

function wholeLines({ text, isWhole }: Sample): string[] {
  const lines = text.split(/[\r\n]+/, 101);
  return (isWhole && lines.length <= 100 ? lines : lines.slice(0, -1)).filter((line) => line.trim() !== "");
}

/** Whether the lines after the first are mostly JSON objects, as they never are in one indented document. */
function hasObjectLines([first = "", ...rest]: string[]): boolean {
  const objects = rest.filter((line) => line.startsWith("{") && isJson(line));
  return !/\[\s*$/.test(first) && objects.length * 2 > rest.length;
}

function jsonFlavour(sample: Sample, hint: ReadFormat | undefined): ReadFormat {
  const lines = wholeLines(sample);
  const [first = sample.text, second] = lines;
  const isArray = first.trimStart().startsWith("[");
  if (second === undefined && (sample.isWhole || lines.length === 0)) {
    return hint === "jsonl" && !isArray && !/\}\s*\{\s*"/.test(first) ? "jsonl" : "json";
  }
  if (isJson(first)) return /^\s*[[{]\s*$/.test(second ?? "") && !hasObjectLines(lines) ? "json" : "jsonl";
  const goesOn = /[[{,]\s*$/.test(first) || /\}\s*\{\s*"/.test(first);
  const isCutLine = !goesOn || (!isArray && second?.startsWith("{") && isJson(second));
  return hasObjectLines(lines) || (hint === "jsonl" && isCutLine) ? "jsonl" : "json";
}

/** The format of text, by its content first and then by the `hint` of its name or content type. */
export function detectTextFormat(sample: Sample, hint: ReadFormat | undefined): ReadFormat {
  const start = sample.text.trimStart();
  if (start === "") return hint === "csv" || hint === "tsv" || hint === "text" ? hint : "jsonl";
  if (JSON_START.test(start) || start.startsWith("\x1e{")) {
    return start.startsWith("\x1e") ? "json" : jsonFlavour(sample, hint);
  }
  if (XML_START.test(start)) return "xml";
  if (hint === "csv" || hint === "tsv" || SEPARATOR_HINT.test(sample.text)) return "csv";
  if (hint === "text") return "text";
  if (hasObjectLines(wholeLines(sample))) return "jsonl";
  const isHintedJson = hint === "json" || hint === "jsonl";
  if (isHintedJson && /^[[{]/.test(start)) return jsonFlavour(sample, hint);
  if (hint === "xml" && start.startsWith("<")) return "xml";
  if (isTable(sample)) return "csv";
  if (isHintedJson) return hint === "json" && !wholeLines(sample).every(isJson) ? "json" : "jsonl";
  return hint === "xml" ? "xml" : "text";
}
