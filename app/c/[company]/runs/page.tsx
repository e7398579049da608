import { History } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { listRuns } from "../../../../lib/ops/runs/list.ts";
import type { RunStatus } from "../../../../lib/ops/types.ts";
import { FilterForm, FilterSelect } from "../../../_kit/filter-form.tsx";
import { Card, Empty, PageHeader } from "../../../_kit/layout.tsx";
import { Live } from "../../../_kit/live.tsx";
import { companyPath } from "../../../_kit/paths.ts";
import { STATUSES } from "../../../_kit/status.tsx";
import { Pager } from "../../../_kit/table.tsx";
import { numberIn, type RouteProps, readAddress } from "../../../_server/address.ts";
import { tryLoad } from "../../../_server/load.ts";
import { BadFilter } from "../_parts/bad-filter.tsx";
import { PipelineFilter } from "../_parts/pipeline-filter.tsx";
import { isActive } from "../_parts/run-progress.tsx";
import { RunTable } from "../_parts/run-table.tsx";

export const metadata: Metadata = { title: "Runs" };

const CHOICES: RunStatus[] = ["queued", "running", "succeeded", "incomplete", "failed", "cancelled"];

export default async function RunsPage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company, query } = await readAddress(props);
  const { pipeline, status } = query;
  const path = companyPath(company, "/runs");
  const runs = await tryLoad(listRuns, {
    company,
    pipeline,
    status: status as RunStatus,
    cursor: numberIn(query.cursor),
  });
  const empty = (
    <Empty Icon={History} title={pipeline || status ? "No run matches" : "No runs yet"}>
      {pipeline || status ? "Choose another pipeline or status." : "Press Run on a pipeline, or give it a schedule."}
    </Empty>
  );
  return (
    <>
      <PageHeader
        title="Runs"
        actions={
          <FilterForm>
            <PipelineFilter company={company} value={pipeline} />
            <FilterSelect name="status" aria-label="Status" value={status}>
              <option value="">Any status</option>
              {CHOICES.map((choice) => (
                <option key={choice} value={choice}>
                  {STATUSES[choice].label}
                </option>
              ))}
            </FilterSelect>
          </FilterForm>
        }
      />
      {runs.ok ? (
        <Card>
          <RunTable company={company} runs={runs.value.items} empty={empty} />
          <Pager path={path} query={query} next={runs.value.next} />
        </Card>
      ) : (
        <BadFilter refusal={runs} path={path} />
      )}
      <Live busy={runs.ok && runs.value.items.some(isActive)} />
    </>
  );
}
