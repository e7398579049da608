import type { ReactNode } from "react";
import type { Pipeline } from "../../../../lib/ops/types.ts";
import { Link } from "../../../_kit/link.tsx";
import { pipelinePath } from "../../../_kit/paths.ts";

export function UsedBy({ company, pipelines }: { company: string; pipelines: Pipeline[] }): ReactNode {
  if (pipelines.length === 0) return <span className="text-muted">None</span>;
  return (
    <span className="flex flex-wrap gap-x-3">
      {pipelines.map(({ name }) => (
        <Link key={name} href={pipelinePath(company, name)} className="link">
          {name}
        </Link>
      ))}
    </span>
  );
}
