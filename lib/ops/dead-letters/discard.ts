import { z } from "zod";
import { countOpened, moveDeadLetters } from "../../store/dead-letters/status.ts";
import { companyVerb, type Verb } from "../verb.ts";
import { assertOpen, deadLetterId, requireDeadLetter } from "./get.ts";

type Move = Verb<{ company: string; id: number }, { pipeline: string }>;

function moveVerb(name: string, summary: string, to: "discarded" | "open"): Move {
  return companyVerb({
    name,
    summary,
    needs: "operator",
    input: z.strictObject({ id: deadLetterId }),
    async run(scope, { id }) {
      const { letter, pipeline } = await requireDeadLetter(scope, id, { locked: true });
      if (to === "discarded") assertOpen(letter);
      const moved = await moveDeadLetters(scope.sql, pipeline.id, { ids: [id] }, { to, limit: 1 });
      await countOpened(scope.sql, pipeline.id, to === "open" ? moved : -moved);
      return { pipeline: pipeline.name };
    },
    audit: ({ id }, { pipeline }) => ({ subject: pipeline, details: { dead_letter: id } }),
  });
}

export const discardDeadLetter = moveVerb(
  "dead_letter.discard",
  "Set an open dead letter aside. It stays discarded when the source sends it again.",
  "discarded",
);

export const reopenDeadLetter = moveVerb(
  "dead_letter.reopen",
  "Open a closed dead letter again, to replay it or to correct its fix.",
  "open",
);
