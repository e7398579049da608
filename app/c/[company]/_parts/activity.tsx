import type { ReactNode } from "react";
import { getActivity } from "../../../../lib/ops/health/activity.ts";
import { formatCount } from "../../../_kit/format.ts";
import { Section } from "../../../_kit/layout.tsx";
import { Link } from "../../../_kit/link.tsx";
import { withQuery } from "../../../_kit/paths.ts";
import { load } from "../../../_server/load.ts";

const RANGES = { "24h": "24 hours", "7d": "7 days", "30d": "30 days" };
const HEIGHT = 100;
const SLOT = 10;

interface ChartProps {
  title: string;
  /** How far back it goes, in words. */
  span: string;
  fill: string;
  bars: { label: string; value: number }[];
}

/** The next number up that starts with 1, 2 or 5. */
function roundedUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, value)));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}

function Chart({ title, span, fill, bars }: ChartProps): ReactNode {
  const total = bars.reduce((sum, { value }) => sum + value, 0);
  const top = roundedUp(Math.max(10, ...bars.map(({ value }) => value)));
  const width = bars.length * SLOT;
  return (
    <figure className="grid grid-cols-[auto_1fr] gap-x-2 gap-y-1 text-xs text-muted">
      <figcaption className="col-span-2 mb-2">
        <span className="mr-1.5 text-xl font-semibold tracking-tight text-ink">{formatCount(total)}</span> {title}
      </figcaption>
      <div aria-hidden className="-my-2 flex flex-col justify-between text-right">
        <span>{top.toLocaleString("en", { notation: "compact" })}</span>
        <span>0</span>
      </div>
      <svg
        role="img"
        aria-label={`${formatCount(total)} ${title} in the last ${span}`}
        viewBox={`0 0 ${width} ${HEIGHT}`}
        preserveAspectRatio="none"
        className="h-20 w-full overflow-visible"
      >
        <path
          d={`M0 0H${width}M0 ${HEIGHT / 2}H${width}M0 ${HEIGHT}H${width}`}
          vectorEffect="non-scaling-stroke"
          className="stroke-line"
        />
        {bars.map(({ label, value }, index) => {
          const height = value === 0 ? 0 : Math.max(2, (HEIGHT * value) / top);
          return (
            <g key={label} className="group">
              <title>{`${formatCount(value)} ${title}, ${label}`}</title>
              <rect
                x={index * SLOT}
                width={SLOT}
                height={HEIGHT}
                className="fill-transparent group-hover:fill-sunken"
              />
              <rect x={index * SLOT + 1.5} y={HEIGHT - height} width={SLOT - 3} height={height} className={fill} />
            </g>
          );
        })}
      </svg>
      <div aria-hidden className="col-start-2 flex justify-between">
        <span>{span} ago</span>
        <span>now</span>
      </div>
    </figure>
  );
}

interface ActivityProps {
  company: string;
  pipeline?: string;
  /** The page that it stands on, and that page's `range`. */
  path: string;
  range: string | undefined;
}

export async function Activity({ company, pipeline, path, range: wanted = "" }: ActivityProps): Promise<ReactNode> {
  const range = Object.hasOwn(RANGES, wanted) ? (wanted as keyof typeof RANGES) : "24h";
  const { periods, periodHours } = await load(getActivity, { company, pipeline, range });
  const bars = (key: "stored" | "rejected"): ChartProps["bars"] =>
    periods.map((period) => ({
      label: `${periodHours} h from ${period.from.toISOString().slice(0, 16).replace("T", " ")} UTC`,
      value: period[key],
    }));
  const choices = Object.entries(RANGES).map(([choice, label]) => (
    <Link
      key={choice}
      scroll={false}
      href={withQuery(path, { range: choice })}
      aria-current={choice === range || undefined}
      className="rounded-md px-2 py-1 text-xs text-muted hover:text-ink aria-[current]:bg-sunken aria-[current]:font-medium aria-[current]:text-ink"
    >
      {label}
    </Link>
  ));
  return (
    <Section title="Activity" actions={choices}>
      <div className="grid gap-x-10 gap-y-6 sm:grid-cols-2">
        <Chart title="new or changed" span={RANGES[range]} fill="fill-accent" bars={bars("stored")} />
        <Chart title="rejected" span={RANGES[range]} fill="fill-bad" bars={bars("rejected")} />
      </div>
    </Section>
  );
}
