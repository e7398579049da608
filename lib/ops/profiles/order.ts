import { z } from "zod";

const mergeDocument = z.object({
  driver: z.object({ merge: z.object({ inputs: z.array(z.object({ pipeline: z.string() })) }) }),
});

/** The pipelines that an interface reads, even if it is not valid otherwise. */
export function inputsOf(document: unknown): string[] {
  return mergeDocument.safeParse(document).data?.driver.merge.inputs.map(({ pipeline }) => pipeline) ?? [];
}

/** Puts each merge after its inputs, and otherwise keeps the order. `cyclic` holds those that close a cycle. */
export function inputsFirst<Entry extends { name: string; document: unknown }>(
  entries: readonly Entry[],
): { ordered: Entry[]; cyclic: Set<Entry> } {
  const byName = new Map(entries.map((entry) => [entry.name, entry]));
  const [seen, ordered, cyclic] = [new Set<Entry>(), new Set<Entry>(), new Set<Entry>()];
  function visit(entry: Entry): void {
    if (seen.has(entry)) return;
    seen.add(entry);
    for (const input of inputsOf(entry.document).flatMap((name) => byName.get(name) ?? [])) {
      visit(input);
      if (!ordered.has(input)) cyclic.add(entry);
    }
    ordered.add(entry);
  }
  entries.forEach(visit);
  return { ordered: [...ordered], cyclic };
}
