import { ChevronsUpDown } from "lucide-react";
import type { ReactNode } from "react";
import { getCompany } from "../../../lib/ops/companies/get.ts";
import { listCompanies } from "../../../lib/ops/companies/list.ts";
import { listPipelines } from "../../../lib/ops/pipelines/list.ts";
import { shorten } from "../../_kit/format.ts";
import { Link } from "../../_kit/link.tsx";
import { Menu } from "../../_kit/menu.tsx";
import { companyPath } from "../../_kit/paths.ts";
import { type RouteProps, readAddress } from "../../_server/address.ts";
import { load } from "../../_server/load.ts";
import { Brand } from "../../_shell/brand.tsx";
import { CompanyNav } from "../../_shell/company-nav.tsx";
import { RunnerNotice } from "../../_shell/runner-notice.tsx";
import { UserTools } from "../../_shell/user-tools.tsx";

export default async function CompanyLayout(
  props: RouteProps<"company"> & { children: ReactNode },
): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const [{ name }, companies, pipelines] = await Promise.all([
    load(getCompany, { company }),
    load(listCompanies, {}),
    load(listPipelines, { company }),
  ]);
  return (
    <div className="md:flex md:bg-[linear-gradient(to_right,var(--color-surface)_calc(13.5rem-1px),var(--color-line)_0_13.5rem,transparent_0)]">
      <header className="z-20 flex flex-wrap items-center gap-3 bg-surface p-3 max-md:border-b md:sticky md:top-0 md:h-dvh md:w-54 md:shrink-0 md:flex-col md:flex-nowrap md:items-stretch md:border-r">
        <div className="md:p-1">
          <Brand />
        </div>
        <div className="min-w-0 max-md:flex-1">
          <Menu
            triggerClassName="h-8 justify-between border px-2 font-medium hover:bg-sunken"
            trigger={
              <>
                <span className="truncate">{name}</span> <ChevronsUpDown className="text-muted" />
              </>
            }
          >
            {companies.map(({ slug, name }) => (
              <Link key={slug} href={companyPath(slug)} className="">
                {shorten(name, 28)}
              </Link>
            ))}
            <Link href="/" className="text-muted">
              All companies
            </Link>
          </Menu>
        </div>
        <CompanyNav
          company={company}
          openDeadLetters={pipelines.reduce((sum, each) => sum + each.openDeadLetters, 0)}
        />
        <UserTools />
      </header>
      <main id="content" className="mx-auto flex max-w-[96rem] min-w-0 flex-1 flex-col gap-4 p-4 md:px-7 md:py-6">
        <RunnerNotice />
        {props.children}
      </main>
    </div>
  );
}
