import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { BuilderPage } from "../_builder/builder-page.tsx";

export const metadata: Metadata = { title: "Add a merge" };

export default async function NewMergePage(props: RouteProps<"company">): Promise<ReactNode> {
  return BuilderPage({ company: (await readAddress(props)).company });
}
