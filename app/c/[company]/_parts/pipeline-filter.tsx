import type { ReactNode } from "react";
import { listPipelines } from "../../../../lib/ops/pipelines/list.ts";
import { FilterSelect } from "../../../_kit/filter-form.tsx";
import { load } from "../../../_server/load.ts";

export async function PipelineFilter({ company, value }: { company: string; value?: string }): Promise<ReactNode> {
  return (
    <FilterSelect name="pipeline" aria-label="Pipeline" value={value}>
      <option value="">All pipelines</option>
      {(await load(listPipelines, { company })).map(({ name }) => (
        <option key={name} value={name}>
          {name}
        </option>
      ))}
    </FilterSelect>
  );
}
