import type { ReactNode } from "react";
import { classes, shorten } from "../../../_kit/format.ts";
import { Section } from "../../../_kit/layout.tsx";
import { Link } from "../../../_kit/link.tsx";
import { ScrollBox } from "../../../_kit/scroll-box.tsx";
import { STATUSES, TONES } from "../../../_kit/status.tsx";
import type { FlowNode } from "./flow.ts";

const WIDTH = 216;
const HEIGHT = 48;
const COLUMN = WIDTH + 56;
const ROW = HEIGHT + 12;

type Placed = FlowNode & { x: number; y: number };

/** Each node goes in the column after its inputs', as near to their middle as the nodes above it allow. */
function place(nodes: readonly FlowNode[]): Map<string, Placed> {
  const placed = new Map<string, Placed>();
  const known = new Set(nodes.map(({ id }) => id));
  for (let x = 0, waiting = nodes; waiting.length > 0 && x <= nodes.length * COLUMN; x += COLUMN) {
    const column = waiting
      .filter(({ inputs }) => inputs.every((id) => placed.has(id) || !known.has(id)))
      .map((node) => {
        const rows = node.inputs.flatMap((id) => placed.get(id)?.y ?? []);
        return { ...node, x, y: rows.reduce((sum, y) => sum + y, 0) / Math.max(1, rows.length) };
      })
      .sort((left, right) => left.y - right.y);
    let free = 0;
    for (const node of column) {
      node.y = Math.max(Math.round(node.y), free);
      free = node.y + ROW;
      placed.set(node.id, node);
    }
    waiting = waiting.filter(({ id }) => !placed.has(id));
  }
  return placed;
}

function edge(from: Placed, to: Placed): string {
  const [fromY, toY] = [from.y + HEIGHT / 2, to.y + HEIGHT / 2];
  const bend = to.x - (COLUMN - WIDTH);
  const middle = (bend + to.x) / 2;
  return `M${from.x + WIDTH} ${fromY}H${bend}C${middle} ${fromY} ${middle} ${toY} ${to.x - 8} ${toY}h6m-4 -4l4 4l-4 4`;
}

function NodeCard({ label, detail, href, status }: FlowNode): ReactNode {
  const look = status && STATUSES[status];
  const frame = "flex size-full items-center gap-2 rounded-lg border px-2.5";
  const content = (
    <>
      {look && (
        <span title={look.label} className={classes("rounded-full p-1", TONES[look.tone])}>
          <look.Icon role="img" aria-label={look.label} />
        </span>
      )}
      <span className="min-w-0 *:block *:truncate" title={`${label}: ${detail}`}>
        <span className={classes(href && "font-medium")}>{shorten(label, 80)}</span>
        <span className="text-xs text-muted">{detail}</span>
      </span>
    </>
  );
  if (!href) return <div className={classes(frame, "border-dashed border-edge bg-surface")}>{content}</div>;
  return (
    <Link href={href} className={classes(frame, "border-edge bg-surface -outline-offset-2 hover:border-accent")}>
      {content}
    </Link>
  );
}

export function FlowDiagram({ nodes }: { nodes: readonly FlowNode[] }): ReactNode {
  const byId = place(nodes);
  const placed = [...byId.values()];
  const edges = placed.flatMap((to) => to.inputs.flatMap((id) => byId.get(id) ?? []).map((from) => edge(from, to)));
  return (
    <Section flush title="Flow">
      <ScrollBox>
        {/* biome-ignore lint/a11y/noSvgWithoutTitle: its section names it, and its links must stay reachable */}
        <svg
          className="box-content p-4"
          width={Math.max(...placed.map(({ x }) => x)) + WIDTH}
          height={Math.max(...placed.map(({ y }) => y)) + HEIGHT}
        >
          <path d={edges.join("")} className="fill-none stroke-edge stroke-[1.5]" />
          {placed.map((node) => (
            <foreignObject key={node.id} x={node.x} y={node.y} width={WIDTH} height={HEIGHT}>
              <NodeCard {...node} />
            </foreignObject>
          ))}
        </svg>
      </ScrollBox>
    </Section>
  );
}
