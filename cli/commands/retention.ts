import { type Command, InvalidArgumentError } from "commander";
import { type JsonFlag, jsonOption } from "../flags.ts";

interface Limits {
  max_age?: string;
  max_count?: number;
}

export type RetentionFlags = JsonFlag & Partial<Record<"versions" | "deadLetters" | "runs", Limits>>;

const EXAMPLES = `
A limit is an age (90d), a count (10), both (90d,10) or off. What is left out stays as it is.

Examples:
  rootline company retention acme
  rootline company retention acme --versions 90d,10 --dead-letters 30d --runs 1000`;

function parseLimits(text: string): Limits {
  if (text === "off") return {};
  const parts = text.split(",").map((part) => part.trim());
  const { ages = [], counts = [] } = Object.groupBy(parts, (part) => (/^\d+$/.test(part) ? "counts" : "ages"));
  if (ages.length > 1 || counts.length > 1) throw new InvalidArgumentError("Give at most one age and one count.");
  return { max_age: ages[0], max_count: counts.map(Number)[0] };
}

export function addRetentionCommand(company: Command): void {
  company
    .command("retention")
    .description("show or set how long earlier versions, closed dead letters and runs are kept")
    .argument("<company>")
    .option("--versions <limit>", "earlier versions: since they were replaced, or for each record", parseLimits)
    .option("--dead-letters <limit>", "closed dead letters: since they were closed, or for each pipeline", parseLimits)
    .option("--runs <limit>", "runs: since they ended, or for each pipeline", parseLimits)
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES)
    .action(async (slug: string, flags: RetentionFlags) =>
      (await import("../actions/retention.ts")).retention(slug, flags),
    );
}
