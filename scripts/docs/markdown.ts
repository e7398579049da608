const GENERATED = "<!-- Made by `npm run docs`. Change the source, not this file. -->";

/** Prose that must show as it is, outside its code spans. */
export function plain(text: string): string {
  return text.replace(/`[^`]*`|[*<$]/g, (match) => (match.length > 1 ? match : `\\${match}`));
}

export function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(header), `|${"---|".repeat(header.length)}`, ...rows.map(line)].join("\n");
}

export function page(...blocks: string[]): string {
  return `${[GENERATED, ...blocks].filter(Boolean).join("\n\n")}\n`;
}
