import { Download, GitMerge, Pencil, Plus } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { listHealth, type PipelineHealth } from "../../../../lib/ops/health/list.ts";
import { addPipeline } from "../../../../lib/ops/pipelines/add.ts";
import { ButtonLink } from "../../../_kit/button.tsx";
import { Count } from "../../../_kit/count.tsx";
import { DownloadMenu } from "../../../_kit/download-menu.tsx";
import { Card, Empty, Facts, PageHeader } from "../../../_kit/layout.tsx";
import { Link } from "../../../_kit/link.tsx";
import { Live } from "../../../_kit/live.tsx";
import { companyPath, deadLettersPath, pipelinePath, runPath } from "../../../_kit/paths.ts";
import { StatusBadge } from "../../../_kit/status.tsx";
import { Time } from "../../../_kit/time.tsx";
import { type RouteProps, readAddress } from "../../../_server/address.ts";
import { load } from "../../../_server/load.ts";
import { mayCall } from "../../../_server/may.ts";
import { RunOrCancel } from "../_parts/controls.tsx";
import { describeSource } from "../_parts/source.ts";

export const metadata: Metadata = { title: "Merges" };

interface MergeProps {
  company: string;
  merge: PipelineHealth;
}

function keyedPath(company: string, merges: readonly PipelineHealth[]): string {
  return companyPath(company, `/merges/export?${new URLSearchParams(merges.map(({ name }) => ["merge", name]))}`);
}

function LastRun({ company, merge: { lastRun } }: MergeProps): ReactNode {
  if (!lastRun?.finishedAt)
    return <p className="self-center text-muted">It runs by itself once its inputs have been read.</p>;
  const { total = 0, written = 0, duplicates = 0 } = lastRun.tallies;
  const href = runPath(company, lastRun.id);
  return (
    <Facts
      facts={{
        "Last run": (
          <Link href={href} className="quiet-link">
            <Time at={lastRun.finishedAt} />
          </Link>
        ),
        Total: <Count value={total} href={href} />,
        Written: <Count value={written} href={href} />,
        Duplicates: <Count value={duplicates} href={href} />,
      }}
    />
  );
}

function MergeCard({ company, merge, mayEdit }: MergeProps & { mayEdit: boolean }): ReactNode {
  const { name, health, recordCount, openDeadLetters } = merge;
  return (
    <section aria-label={name} className="min-w-0 rounded-lg border bg-surface">
      <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2 border-b px-4 py-2.5">
        <div className="min-w-0 flex-1 basis-56 wrap-anywhere">
          <div className="flex flex-wrap items-center gap-x-2.5">
            <h2 className="font-semibold">
              <Link href={pipelinePath(company, name)} className="quiet-link">
                {name}
              </Link>
            </h2>
            <StatusBadge status={health.level} />
            {health.level !== "green" && <span className="text-xs text-muted">{health.sentence}</span>}
          </div>
          <p className="text-xs text-muted">{describeSource(merge)}</p>
        </div>
        <div className="flex flex-wrap items-center gap-2">
          {mayEdit && (
            <ButtonLink aria-label={`Edit ${name}`} href={companyPath(company, "/merges/edit", { name })}>
              <Pencil /> Edit
            </ButtonLink>
          )}
          <DownloadMenu path={pipelinePath(company, name, "/export")}>
            <a href={keyedPath(company, [merge])}>JSON by key</a>
          </DownloadMenu>
          <RunOrCancel company={company} pipeline={merge} />
        </div>
      </div>
      <div className="flex flex-wrap gap-x-8 gap-y-3 p-4">
        <Facts
          facts={{
            Records: <Count value={recordCount} href={pipelinePath(company, name, "/records")} />,
            "Dead letters": <Count value={openDeadLetters} href={deadLettersPath(company, { pipeline: name })} />,
          }}
        />
        <LastRun company={company} merge={merge} />
      </div>
    </section>
  );
}

export default async function MergesPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const merges = (await load(listHealth, { company })).filter(({ driverKind }) => driverKind === "merge");
  const mayEdit = await mayCall(addPipeline, company);
  const create = mayEdit && (
    <ButtonLink variant="primary" href={companyPath(company, "/merges/new")}>
      <Plus /> Add merge
    </ButtonLink>
  );
  const downloadAll = merges.length > 1 && (
    <a href={keyedPath(company, merges)} className="quiet-link flex items-center gap-1.5 px-2 py-1 text-muted">
      <Download /> All as JSON by key
    </a>
  );
  return (
    <>
      <PageHeader
        title="Merges"
        description="A merge makes entities from the records of other pipelines, and follows their changes by itself."
        actions={
          merges.length > 0 && (
            <>
              {downloadAll}
              {create}
            </>
          )
        }
      />
      {merges.map((merge) => (
        <MergeCard key={merge.id} company={company} merge={merge} mayEdit={mayEdit} />
      ))}
      {merges.length > 0 ? (
        <p className="text-xs text-muted">
          Total is the input rows that the last run went through, written is the records that it made of them, and
          duplicates is the rows that it passed over.
        </p>
      ) : (
        <Card>
          <Empty Icon={GitMerge} title="No merges yet" action={create}>
            {mayEdit ? "Pick" : "An admin can pick"} some pipelines and the key that they share, to get one record for
            each key.
          </Empty>
        </Card>
      )}
      <Live busy={merges.some(({ activeRun, lastRun, paused }) => activeRun || (!lastRun && !paused))} />
    </>
  );
}
