export { plural } from "../../lib/base/plural.ts";

export function formatCount(count: number): string {
  return count.toLocaleString("en");
}

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.max(0, Math.round(ms))} ms`;
  if (ms < 59_950) return `${(ms / 1000).toFixed(1)} s`;
  const seconds = Math.round(ms / 1000);
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes} min ${seconds % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Shows the characters that a page would drop or hide as symbols, one for one. */
export function visible(text: string): string {
  return text
    .toWellFormed()
    .replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, (character) =>
      character < " " ? String.fromCharCode(0x2400 + character.charCodeAt(0)) : "\ufffd",
    );
}

export function shorten(text: string, most: number): string {
  return visible(text.length > most ? `${text.slice(0, most - 1)}…` : text);
}

/** An id that is a hash of the payload says nothing more after its first digits. */
export function shortenId(id: string, most: number): string {
  return shorten(id, /^[0-9a-f]{64}$/.test(id) ? 13 : most);
}

/** Joins the class names that apply. */
export function classes(...names: (string | false | null | undefined)[]): string {
  return names.filter(Boolean).join(" ");
}
