import { Download } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { exportProfile } from "../../../../../lib/ops/profiles/export.ts";
import { Section } from "../../../../_kit/layout.tsx";
import { IssueList, Notice } from "../../../../_kit/notice.tsx";
import { companyPath } from "../../../../_kit/paths.ts";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { load } from "../../../../_server/load.ts";
import { ProfileImport } from "./profile-import.tsx";

export const metadata: Metadata = { title: "Profile" };

export default async function ProfilePage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company } = await readAddress(props);
  const { warnings } = await load(exportProfile, { company });
  return (
    <>
      <ProfileImport company={company} />
      <Section title="Export">
        <div className="flex flex-col gap-3">
          <p className="text-muted">
            The profile holds the company's allowlist and settings. It holds no records, no uploads and no secret's
            value.
          </p>
          {warnings.length > 0 && (
            <Notice tone="warn" title="Mind this when you import it elsewhere.">
              <IssueList issues={warnings} />
            </Notice>
          )}
          <a
            download
            href={companyPath(company, "/settings/profile/export")}
            className="link flex w-fit items-center gap-1.5 wrap-anywhere"
          >
            <Download /> Download {company}.profile.json
          </a>
        </div>
      </Section>
    </>
  );
}
