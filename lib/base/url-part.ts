/** A `%` that starts no escape stands for itself, as it does in many a pasted password. */
export function decodeUrlPart(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
