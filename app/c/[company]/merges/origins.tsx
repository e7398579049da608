import type { ReactNode } from "react";
import { getOrigins, type Offer, type Origins } from "../../../../lib/ops/merges/origins.ts";
import { isSameContent } from "../../../../lib/record/payload.ts";
import { formatCount, plural, shorten, visible } from "../../../_kit/format.ts";
import { Section } from "../../../_kit/layout.tsx";
import { Link } from "../../../_kit/link.tsx";
import { recordPath } from "../../../_kit/paths.ts";
import { payloadLine } from "../../../_kit/payload.tsx";
import { tryLoad } from "../../../_server/load.ts";

const MOST_LINKS = 5;
const VALUE_CHARACTERS = 120;
const COLUMNS = "grid gap-x-6 gap-y-1 px-4 py-2 md:grid-cols-[minmax(0,1fr)_minmax(0,2fr)_minmax(0,2fr)]";

function Source({ company, pipeline, recordIds }: { company: string } & Omit<Offer, "value">): ReactNode {
  return (
    <span className="flex flex-wrap items-baseline gap-x-2 text-muted">
      {pipeline}
      {recordIds.slice(0, MOST_LINKS).map((id) => (
        <Link key={id} href={recordPath(company, pipeline, id)} className="link font-mono text-xs leading-6">
          {shorten(id, 60)}
        </Link>
      ))}
      {recordIds.length > MOST_LINKS && `and ${formatCount(recordIds.length - MOST_LINKS)} more`}
      {recordIds.length === 0 && " has no row of this key"}
    </span>
  );
}

function FieldOrigin({ company, field }: { company: string; field: Origins["fields"][number] }): ReactNode {
  const { name, winner, losers } = field;
  return (
    <li aria-label={name} className={`${COLUMNS} items-baseline border-t wrap-anywhere`}>
      <span className="font-medium">{visible(name)}</span>
      <code className="text-xs">{payloadLine(winner.value, VALUE_CHARACTERS)}</code>
      <Source company={company} {...winner} />
      {losers.map((loser, index) => (
        <div key={index} className="contents">
          <span className="text-xs text-muted md:col-start-2">
            {isSameContent(loser.value, winner.value) ? (
              "The same in"
            ) : (
              <>
                Overruled: <del className="font-mono">{payloadLine(loser.value, VALUE_CHARACTERS)}</del>
              </>
            )}
          </span>
          <Source company={company} {...loser} />
        </div>
      ))}
    </li>
  );
}

/** Which input record gave each field of a merged record. Any other pipeline's record has no such section. */
export async function RecordOrigins({
  company,
  pipeline,
  id,
}: Record<"company" | "pipeline" | "id", string>): Promise<ReactNode> {
  const origins = await tryLoad(getOrigins, { company, pipeline, record_id: id });
  if (!origins.ok || origins.value.sources.length === 0) return null;
  const { sources, fields, duplicates } = origins.value;
  const passedOver = duplicates > 0 ? ` ${plural(duplicates, "duplicate row")} of this key went unused.` : "";
  if (fields.length === 0) {
    return (
      <Section title="Origins" description={`The input record that it stands for.${passedOver}`}>
        {sources.slice(0, MOST_LINKS).map(({ pipeline, recordId }) => (
          <Source key={`${pipeline}/${recordId}`} company={company} pipeline={pipeline} recordIds={[recordId]} />
        ))}
      </Section>
    );
  }
  return (
    <Section flush title="Origins" description={`A later input wins a field, unless its value is empty.${passedOver}`}>
      <div aria-hidden className={`${COLUMNS} text-xs font-medium text-muted max-md:hidden`}>
        <span>Field</span>
        <span>Value</span>
        <span>From</span>
      </div>
      <ul className="max-md:-mt-px">
        {fields.map((field) => (
          <FieldOrigin key={field.name} company={company} field={field} />
        ))}
      </ul>
    </Section>
  );
}
