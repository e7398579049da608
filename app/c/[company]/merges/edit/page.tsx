import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type RouteProps, readAddress } from "../../../../_server/address.ts";
import { BuilderPage } from "../_builder/builder-page.tsx";

export const metadata: Metadata = { title: "Edit a merge" };

export default async function EditMergePage(props: RouteProps<"company">): Promise<ReactNode> {
  const { company, query } = await readAddress(props);
  return BuilderPage({ company, name: query.name ?? query.merge ?? "" });
}
