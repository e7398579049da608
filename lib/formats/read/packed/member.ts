import { matchesGlob, posix } from "node:path";
import type { Bytes, Reading } from "../reading.ts";

/** A file in an archive. Its bytes must be read, if at all, before the next member is asked for. */
export interface Member {
  name: string;
  bytes: Bytes;
}

/** What editors and file managers leave beside a person's files, and what a copy is called until it is whole. */
const LITTER =
  /^(?:\.|~\$|#.*#$|(?:thumbs\.db|desktop\.ini)$)|(?:~|\.(?:sw[a-p]|te?mp|part|partial|filepart|crdownload|lock|lck))$/i;
const NOTES = /^(?:read_?me|licen[cs]e|copying|notice)(?:\.(?:txt|md|html?|pdf))?$/i;

export function isLitter(path: string): boolean {
  const steps = path.split(/[/\\]/);
  return steps.includes("__MACOSX") || LITTER.test(steps.at(-1) ?? "");
}

/** The members that hold data, or those that the `members` option picks. */
export async function* pickMembers(members: AsyncIterable<Member>, reading: Reading): AsyncGenerator<Member> {
  const pattern = reading.options.members;
  let count = 0;
  for await (const { name: stored, bytes } of members) {
    const name = posix.normalize(stored);
    const base = posix.basename(name);
    if (isLitter(name) || (pattern && !matchesGlob(name, pattern) && !matchesGlob(base, pattern))) continue;
    if (!pattern && NOTES.test(base)) {
      reading.warn("MEMBER_SKIPPED", `${name} was taken for a note and skipped. To read it, name it in members.`);
      continue;
    }
    if (++count === 2 && !pattern) {
      reading.warn("SEVERAL_MEMBERS", "It holds several files, and all are read. To pick some, set members.");
    }
    yield { name, bytes };
  }
  if (count > 0) return;
  const problem = pattern
    ? `no file in the archive matches ${pattern}. Check members.`
    : "the archive holds no data file.";
  throw reading.failure("ARCHIVE_EMPTY", problem);
}
