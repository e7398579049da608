import { GitMerge } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { listHealth } from "../../../../lib/ops/health/list.ts";
import { Count } from "../../../_kit/count.tsx";
import { DownloadMenu } from "../../../_kit/download-menu.tsx";
import { formatCount } from "../../../_kit/format.ts";
import { Card, Empty, Facts, PageHeader, Section } from "../../../_kit/layout.tsx";
import { Live } from "../../../_kit/live.tsx";
import { pipelinePath } from "../../../_kit/paths.ts";
import { StatusBadge } from "../../../_kit/status.tsx";
import { type RouteProps, readAddress } from "../../../_server/address.ts";
import { load } from "../../../_server/load.ts";
import { RunOrCancel } from "../_parts/controls.tsx";
import { describeSource } from "../_parts/source.ts";

export const metadata: Metadata = { title: "Merges" };

export default async function MergesPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const merges = (await load(listHealth, { company })).filter(({ driverKind }) => driverKind === "merge");
  return (
    <>
      <PageHeader title="Merges" description="Pipelines that read other pipelines." />
      {merges.map((merge) => (
        <Section
          key={merge.id}
          title={merge.name}
          description={describeSource(merge)}
          actions={
            <>
              <DownloadMenu path={pipelinePath(company, merge.name, "/export")} />
              <RunOrCancel company={company} pipeline={merge} />
            </>
          }
        >
          <Facts
            facts={{
              Health: <StatusBadge status={merge.health.level} />,
              Records: <Count value={merge.recordCount} href={pipelinePath(company, merge.name, "/records")} />,
              ...Object.fromEntries(
                Object.entries(merge.lastRun?.tallies ?? {}).map(([name, tally]) => [name, formatCount(tally)]),
              ),
            }}
          />
        </Section>
      ))}
      {merges.length === 0 && (
        <Card>
          <Empty Icon={GitMerge} title="No merges yet">
            Add a pipeline whose driver is a merge of others.
          </Empty>
        </Card>
      )}
      <Live busy={merges.some((merge) => merge.activeRun)} />
    </>
  );
}
