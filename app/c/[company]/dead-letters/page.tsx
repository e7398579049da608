import { CircleCheck, X } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { browseDeadLetters, groupDeadLetters } from "../../../../lib/ops/dead-letters/browse.ts";
import { bulkDeadLetters } from "../../../../lib/ops/dead-letters/bulk.ts";
import { listPipelines } from "../../../../lib/ops/pipelines/list.ts";
import type { Run } from "../../../../lib/ops/types.ts";
import { tokenize } from "../../../../lib/record/json-layout.ts";
import { ButtonLink } from "../../../_kit/button.tsx";
import { DownloadMenu } from "../../../_kit/download-menu.tsx";
import { FilterForm } from "../../../_kit/filter-form.tsx";
import { formatCount, shorten } from "../../../_kit/format.ts";
import { Card, Empty, PageHeader } from "../../../_kit/layout.tsx";
import { Live } from "../../../_kit/live.tsx";
import { companyPath, deadLettersPath } from "../../../_kit/paths.ts";
import { STATUSES } from "../../../_kit/status.tsx";
import { Pager } from "../../../_kit/table.tsx";
import { Tabs } from "../../../_kit/tabs.tsx";
import { numberIn, type RouteProps, readAddress } from "../../../_server/address.ts";
import { load, tryLoad } from "../../../_server/load.ts";
import { mayCall } from "../../../_server/may.ts";
import { BadFilter } from "../_parts/bad-filter.tsx";
import { PipelineFilter } from "../_parts/pipeline-filter.tsx";
import { isActive } from "../_parts/run-progress.tsx";
import { type LetterFilter, readFilter } from "./filter.ts";
import { Groups, isInFilter, totalOf } from "./groups.tsx";
import { Job, loadWatched } from "./jobs.tsx";
import { LetterList, type LetterRow } from "./letter-list.tsx";

export const metadata: Metadata = { title: "Dead letters" };

const LEAD_CHARACTERS = 26;
const TABS = ["open", "resolved", "superseded", "discarded", "all"] as const;

interface FilterProps {
  company: string;
  filter: LetterFilter;
}

/** Those that the address names, and those that anyone has going. */
async function loadJobs(company: string, watch: string | undefined): Promise<Run[]> {
  const watched = await loadWatched(company, watch);
  const active = (await load(listPipelines, { company })).flatMap(({ activeRun }) =>
    activeRun?.selection ? activeRun : [],
  );
  return [...watched, ...active.filter((run) => !watched.some(({ id }) => id === run.id))];
}

/** The payload's first characters, which tell rows apart, and then the offending field if it lies further on. */
function excerpt(start: string, path: string | null | undefined): string {
  const at = (path && tokenize(start).find((token) => token.pointer === path)?.offset) || 0;
  return shorten(at > LEAD_CHARACTERS + 2 ? `${start.slice(0, LEAD_CHARACTERS)} … ${start.slice(at)}` : start, 200);
}

function toRow(letter: Awaited<ReturnType<typeof browseDeadLetters>>["items"][number]): LetterRow {
  const { id, pipeline, status, errors, start, hasFix, seenCount, lastSeenAt } = letter;
  const reason = shorten(errors[0]?.message ?? "", 140) + (errors.length > 1 ? ` (and ${errors.length - 1} more)` : "");
  return { id, pipeline, status, reason, start: excerpt(start, errors[0]?.path), hasFix, seenCount, lastSeenAt };
}

function Toolbar({ company, filter }: FilterProps): ReactNode {
  const { pipeline, status, run } = filter;
  return (
    <>
      {run !== undefined && (
        <ButtonLink href={deadLettersPath(company, { ...filter, run: undefined })} title="Remove this filter">
          Rejected by run #{run} <X />
        </ButtonLink>
      )}
      <FilterForm keep={{ status, run }}>
        <PipelineFilter company={company} value={pipeline} />
      </FilterForm>
      <DownloadMenu path={companyPath(company, "/dead-letters/export")} query={filter} />
    </>
  );
}

function NoLetters({
  company,
  filter: { status = "open", ...narrowing },
  cursor,
}: FilterProps & { cursor?: string }): ReactNode {
  const isNarrowed = [cursor, ...Object.values(narrowing)].some((value) => value !== undefined);
  const all = <ButtonLink href={deadLettersPath(company, { status })}>Clear filter</ButtonLink>;
  return (
    <Card>
      <Empty
        Icon={CircleCheck}
        title={`No ${status === "all" ? "" : `${status} `}dead letters${isNarrowed ? " match" : ""}`}
        action={isNarrowed && all}
      >
        When a run rejects a record, it waits under Open with its reasons, for you to fix and replay.
      </Empty>
    </Card>
  );
}

export default async function DeadLettersPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company, query } = await readAddress(props);
  const filter = readFilter(query);
  const { status = "open", run, code, path } = filter;
  const jobs = await loadJobs(company, query.watch);
  // With one group chosen, the others stay in view, those of other pipelines too.
  const pipeline = code === undefined && path === undefined ? filter.pipeline : undefined;
  const [letters, grouped] = await Promise.all([
    tryLoad(browseDeadLetters, { ...filter, company, cursor: numberIn(query.cursor) }),
    tryLoad(groupDeadLetters, { company, pipeline, status, run }),
  ]);
  const header = { title: "Dead letters", description: "Records that were rejected, kept exactly as they came." };
  if (!letters.ok) {
    return (
      <>
        <PageHeader {...header} />
        <BadFilter refusal={letters} path={deadLettersPath(company)} />
      </>
    );
  }
  const { groups = [], isPartial = false } = grouped.ok ? grouped.value : {};
  const total = formatCount(totalOf(groups.filter((group) => isInFilter(group, filter)))) + (isPartial ? "+" : "");
  const tabs = TABS.map((tab) => ({
    label: tab === "all" ? "All" : STATUSES[tab].label,
    href: deadLettersPath(company, { ...filter, status: tab }),
    current: tab === status,
  }));
  return (
    <>
      <PageHeader {...header} actions={<Toolbar company={company} filter={filter} />} />
      <Tabs label="Status" tabs={tabs} />
      {jobs.map((job) => (
        <Job key={job.id} company={company} run={job} />
      ))}
      <div className={groups.length > 0 ? "grid items-start gap-4 lg:grid-cols-[15rem_1fr]" : undefined}>
        {groups.length > 0 && <Groups company={company} filter={filter} groups={groups} />}
        {letters.value.items.length > 0 ? (
          <Card>
            <LetterList
              mayAct={await mayCall(bulkDeadLetters, company)}
              key={deadLettersPath(company, query)}
              company={company}
              filter={filter}
              total={total}
              rows={letters.value.items.map(toRow)}
            />
            <Pager
              path={deadLettersPath(company)}
              query={{ ...filter, cursor: query.cursor }}
              next={letters.value.next}
            />
          </Card>
        ) : (
          <NoLetters company={company} filter={filter} cursor={query.cursor} />
        )}
      </div>
      <Live busy={jobs.some(isActive)} />
    </>
  );
}
