import { Check, CircleMinus, CirclePlus, Shuffle } from "lucide-react";
import type { ReactNode } from "react";
import { acceptDrift } from "../../../../lib/ops/drift/accept.ts";
import { listDrift } from "../../../../lib/ops/drift/list.ts";
import { ActionButton } from "../../../_kit/button.tsx";
import { formatCount, visible } from "../../../_kit/format.ts";
import { Section } from "../../../_kit/layout.tsx";
import { Link } from "../../../_kit/link.tsx";
import { runPath } from "../../../_kit/paths.ts";
import { Badge } from "../../../_kit/status.tsx";
import { type Column, Table } from "../../../_kit/table.tsx";
import { Time } from "../../../_kit/time.tsx";
import { load } from "../../../_server/load.ts";
import { mayCall } from "../../../_server/may.ts";
import { acceptDriftAction } from "./drift-actions.ts";

type Drift = Awaited<ReturnType<typeof listDrift>>["items"][number];

const MOST_SHOWN = 100;

const KINDS = {
  added: { label: "Added", Icon: CirclePlus, tone: "accent" },
  gone: { label: "Gone", Icon: CircleMinus, tone: "bad" },
  retyped: { label: "Retyped", Icon: Shuffle, tone: "warn" },
} as const;

function describeTypes({ kind, before, after }: Drift): string {
  const [was, is] = [before, after].map((types) => types.join(" or ") || "null");
  return { added: `${is}`, gone: `was ${was}`, retyped: `was ${was}, now ${is}` }[kind];
}

const COLUMNS: Column<Drift>[] = [
  {
    header: "Change",
    cell({ kind }) {
      const { label, Icon, tone } = KINDS[kind];
      return (
        <Badge tone={tone}>
          <Icon className="-ml-0.5" /> {label}
        </Badge>
      );
    },
  },
  {
    header: "Field",
    wide: true,
    cell: (drift) => (
      <div className="flex flex-wrap items-baseline gap-x-3">
        <code className="font-medium">{visible(drift.path)}</code>
        <span className="text-muted">{describeTypes(drift)}</span>
        {drift.acceptedAt && (
          <span className="text-xs text-muted md:ml-auto">
            Accepted by {drift.acceptedBy}, <Time at={drift.acceptedAt} />
          </span>
        )}
      </div>
    ),
  },
];

/** The changes in a pipeline's fields that nobody has accepted, or with `run` all that this run found. */
export async function DriftSection(props: { company: string; pipeline: string; run?: number }): Promise<ReactNode> {
  const { company, pipeline, run } = props;
  const { items, total } = await load(listDrift, { company, pipeline, run, limit: MOST_SHOWN });
  if (total === 0) return null;
  const open = (await mayCall(acceptDrift, company)) ? items.filter(({ acceptedAt }) => !acceptedAt) : [];
  const accept = (changes: Drift[]): (() => ReturnType<typeof acceptDriftAction>) =>
    acceptDriftAction.bind(
      null,
      company,
      pipeline,
      changes.map(({ id }) => id),
    );
  const found: Column<Drift> = {
    header: "First seen",
    secondary: true,
    cell: ({ runId, foundAt }) => (
      <Link href={runPath(company, runId)} className="link">
        Run #{runId}, <Time at={foundAt} />
      </Link>
    ),
  };
  const button: Column<Drift> = {
    header: "Actions",
    heading: null,
    cell: (drift) =>
      open.includes(drift) && (
        <ActionButton small aria-label={`Accept ${drift.kind} ${drift.path}`} action={accept([drift])} done="Accepted.">
          Accept
        </ActionButton>
      ),
  };
  const all = open.length > 1 && (
    <ActionButton small action={accept(open)} done="Accepted.">
      <Check /> Accept {total > items.length ? "these" : "all"} {open.length}
    </ActionButton>
  );
  const description =
    total > items.length
      ? `The first ${items.length} of ${formatCount(total)} changes.`
      : "The source's fields differ from what earlier runs saw.";
  return (
    <Section flush title="Schema drift" description={description} actions={all}>
      <Table
        label="Changed fields"
        columns={[...COLUMNS, ...(run ? [] : [found]), button]}
        rows={items}
        rowKey={({ id }) => id}
      />
    </Section>
  );
}
