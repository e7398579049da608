import { ArrowRight } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { browseDeadLetters } from "../../../../../lib/ops/dead-letters/browse.ts";
import { discardDeadLetter } from "../../../../../lib/ops/dead-letters/discard.ts";
import { draftFix, fixDeadLetter } from "../../../../../lib/ops/dead-letters/fix.ts";
import { getDeadLetter } from "../../../../../lib/ops/dead-letters/get.ts";
import { ButtonLink } from "../../../../_kit/button.tsx";
import { classes } from "../../../../_kit/format.ts";
import { PageHeader } from "../../../../_kit/layout.tsx";
import { Live } from "../../../../_kit/live.tsx";
import { deadLetterPath, deadLettersPath } from "../../../../_kit/paths.ts";
import { StatusBadge } from "../../../../_kit/status.tsx";
import { numberIn, type RouteProps, readAddress } from "../../../../_server/address.ts";
import { Allowed } from "../../../../_server/allowed.tsx";
import { load, tryLoad } from "../../../../_server/load.ts";
import { mayCall } from "../../../../_server/may.ts";
import { describePlace } from "../../_parts/place.ts";
import { isActive } from "../../_parts/run-progress.tsx";
import { InputRecordNote } from "../../merges/input-record.tsx";
import type { LetterPlace } from "../actions.ts";
import { readFilter, reasonLabel } from "../filter.ts";
import { Job, loadWatched } from "../jobs.tsx";
import { FixEditor } from "./fix-editor.tsx";
import { Closure, DiscardOrReopen, LetterDetails, Original, ReplayOnly, StoredFix } from "./sections.tsx";

type Props = RouteProps<"company" | "letter">;

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Dead letter ${(await params).letter}` };
}

/** The one after this in the list that it was opened from. */
async function nextLetterPath({ company, id, filter }: LetterPlace): Promise<string | undefined> {
  const after = await tryLoad(browseDeadLetters, { ...filter, company, cursor: id, limit: 1 });
  const [next] = after.ok ? after.value.items : [];
  return next && deadLetterPath(company, next.id, filter);
}

export default async function DeadLetterPage(props: Props): Promise<ReactNode> {
  const { company, letter: idText, query } = await readAddress(props);
  const place = { company, id: numberIn(idText) ?? 0, filter: readFilter(query) };
  const { id, filter } = place;
  const [job] = await loadWatched(company, query.watch);
  const letter = await load(getDeadLetter, { company, id });
  const [{ errors, draft }, nextPath] = await Promise.all([load(draftFix, { company, id }), nextLetterPath(place)]);
  const subject = { place, letter };
  const isOpen = letter.status === "open";
  const isFixable = isOpen && (await mayCall(fixDeadLetter, company));
  const isReplaying = job !== undefined && isActive(job);
  // Right after a fix it takes the focus, so that a whole list can be worked through by keyboard.
  const next = (
    <ButtonLink
      autoFocus={!isOpen && job !== undefined}
      variant={isOpen ? "secondary" : "primary"}
      href={nextPath ?? deadLettersPath(company, filter)}
    >
      {nextPath ? "Next dead letter" : "Back to the list"} <ArrowRight />
    </ButtonLink>
  );
  return (
    <>
      <PageHeader
        trail={[{ label: "Dead letters", href: deadLettersPath(company, filter) }]}
        title={reasonLabel(letter.errors[0]?.code ?? "")}
        badges={<StatusBadge status={letter.status} />}
        description={`#${id} in ${letter.pipeline}, from ${describePlace(letter)}`}
        actions={
          <>
            <Allowed verb={discardDeadLetter} company={company}>
              <DiscardOrReopen {...subject} />
            </Allowed>
            {isOpen && nextPath && next}
          </>
        }
      />
      {isOpen ? job && <Job company={company} run={job} /> : <Closure {...subject} next={next} />}
      <div className={classes("grid items-start gap-4", (isFixable || letter.fix) && "lg:grid-cols-2")}>
        <Original {...subject} errors={errors} />
        {isFixable && draft && (
          <FixEditor key={id} place={place} pipeline={letter.pipeline} draft={draft} isReplaying={isReplaying}>
            <InputRecordNote company={company} letter={letter} />
          </FixEditor>
        )}
        {isFixable && !draft && <ReplayOnly {...subject} />}
        {!isFixable && <StoredFix {...subject} />}
      </div>
      <LetterDetails {...subject} />
      {isReplaying && <Live busy />}
    </>
  );
}
