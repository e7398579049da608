import { SearchX, Table2 } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import type { RecordFilter } from "../../../../../../lib/ops/records/filter.ts";
import { searchRecords } from "../../../../../../lib/ops/records/search.ts";
import type { Version } from "../../../../../../lib/ops/types.ts";
import { ButtonLink } from "../../../../../_kit/button.tsx";
import { DownloadMenu } from "../../../../../_kit/download-menu.tsx";
import { shorten } from "../../../../../_kit/format.ts";
import { Card, Empty } from "../../../../../_kit/layout.tsx";
import { Link } from "../../../../../_kit/link.tsx";
import { Live } from "../../../../../_kit/live.tsx";
import { Notice } from "../../../../../_kit/notice.tsx";
import { pipelinePath, recordPath, runPath, withQuery } from "../../../../../_kit/paths.ts";
import { numberIn, type RouteProps, readAddress } from "../../../../../_server/address.ts";
import { tryLoad } from "../../../../../_server/load.ts";
import { BadFilter } from "../../../_parts/bad-filter.tsx";
import { loadPipeline, PipelineHeader } from "../header.tsx";
import { readFilter } from "./filter.ts";
import { RecordList } from "./record-list.tsx";
import { toFindings } from "./rows.ts";
import { SearchBar } from "./search-bar.tsx";

type Props = RouteProps<"company" | "pipeline">;

const PAGE_SIZE = 50;

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Records of ${(await params).pipeline}` };
}

function NoRecords({ filter: { q, field, run, change }, path }: { filter: RecordFilter; path: string }): ReactNode {
  if (!q && !field && !run) {
    return (
      <Empty Icon={Table2} title="No records yet">
        Press Run to read the source. If a run stored nothing, see its dead letters.
      </Empty>
    );
  }
  return (
    <Empty Icon={SearchX} title="No record matches" action={<ButtonLink href={path}>Clear filter</ButtonLink>}>
      {change === "unchanged" && !q && !field
        ? "What this run counted as unchanged only repeated records that it had stored itself."
        : "A search looks in ids and values, in any letter case. A field's value must match exactly, unless you choose “contains”."}
    </Empty>
  );
}

function RunScope({ company, filter, path }: { company: string; filter: RecordFilter; path: string }): ReactNode {
  const { run, change, ...rest } = filter;
  if (run === undefined) return null;
  const link = (
    <Link href={runPath(company, run)} className="link">
      run #{run}
    </Link>
  );
  return (
    <Notice
      title={
        <>
          The versions that {link} {change ? `counted as ${change}` : "saw"}.
        </>
      }
      actions={
        <ButtonLink small href={withQuery(path, rest)}>
          Show current records
        </ButtonLink>
      }
    />
  );
}

function ExactMatch({
  company,
  pipeline,
  version,
}: {
  company: string;
  pipeline: string;
  version: Version;
}): ReactNode {
  return (
    <Notice
      tone="accent"
      title={
        <>
          A {!version.payload && "deleted "}record has the id <code>{shorten(version.recordId, 80)}</code>.
        </>
      }
      actions={
        <ButtonLink small href={recordPath(company, pipeline, version.recordId)}>
          Open it
        </ButtonLink>
      }
    />
  );
}

export default async function RecordsPage(props: Props): Promise<ReactNode> {
  const { company, pipeline: name, query } = await readAddress(props);
  const pipeline = await loadPipeline(company, name);
  const filter = readFilter(query);
  const path = pipelinePath(company, name, "/records");
  const found = await tryLoad(searchRecords, {
    company,
    pipeline: name,
    ...filter,
    cursor: numberIn(query.cursor),
    limit: PAGE_SIZE,
  });
  const first = found.ok ? toFindings(found.value) : undefined;
  const fields = [...new Set(first?.rows.flatMap(({ cells }) => cells.map(({ field }) => field)))];
  const address = withQuery(path, query);
  return (
    <>
      <PipelineHeader company={company} pipeline={pipeline} />
      <SearchBar filter={filter} fields={fields}>
        {found.ok && <DownloadMenu path={pipelinePath(company, name, "/export")} query={filter} />}
      </SearchBar>
      {found.ok ? (
        <RunScope company={company} filter={filter} path={path} />
      ) : (
        <BadFilter refusal={found} path={path} />
      )}
      {found.ok && found.value.exact && <ExactMatch company={company} pipeline={name} version={found.value.exact} />}
      {first && (
        <Card>
          <RecordList
            key={address}
            {...{ company, filter, first }}
            pipeline={name}
            cursor={query.cursor}
            pageSize={PAGE_SIZE}
            empty={<NoRecords filter={filter} path={path} />}
          />
        </Card>
      )}
      {/* A search is not repeated unasked, since it may take a second. */}
      {(pipeline.activeRun || !(filter.q || filter.field)) && (
        <Live busy={pipeline.activeRun !== null && pipeline.recordCount === 0} />
      )}
    </>
  );
}
