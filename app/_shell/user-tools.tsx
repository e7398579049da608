import { CircleUser, LogOut } from "lucide-react";
import type { ReactNode } from "react";
import { ActionButton } from "../_kit/button.tsx";
import { Link } from "../_kit/link.tsx";
import { currentSession } from "../_server/session.ts";
import { signOutAction } from "../(access)/actions.ts";
import { ThemeSwitch } from "./theme-switch.tsx";

/** What belongs to the reader and not to a company. It stands in the frame of every page. */
export async function UserTools(): Promise<ReactNode> {
  const { actor } = await currentSession();
  return (
    <div className="flex min-w-0 items-center gap-1">
      {actor.kind === "user" && (
        <>
          <Link
            href="/account"
            title="Your account"
            className="flex h-7 min-w-0 flex-auto items-center gap-1.5 rounded-md px-2 text-xs font-medium text-muted hover:bg-sunken hover:text-ink"
          >
            <CircleUser className="size-3.5" />
            <span className="truncate max-md:sr-only">{actor.name}</span>
          </Link>
          <ActionButton small variant="quiet" aria-label="Sign out" title="Sign out" action={signOutAction}>
            <LogOut />
          </ActionButton>
        </>
      )}
      <ThemeSwitch />
    </div>
  );
}
