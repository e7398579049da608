"use client";

import { usePathname, useRouter, useSearchParams } from "next/navigation";
import { type ComponentProps, type ReactNode, useEffect, useRef, useTransition } from "react";
import { useHydrated } from "./hydrated.ts";
import { LoadingBar } from "./link.tsx";
import { type QueryValues, withQuery } from "./paths.ts";

/** Puts its fields that are not empty in the address, along with the filters in `keep`. */
export function FilterForm({ keep, children }: { keep?: QueryValues; children: ReactNode }): ReactNode {
  const router = useRouter();
  const path = usePathname();
  const [isLoading, startTransition] = useTransition();
  const element = useRef<HTMLFormElement>(null);
  const query = useSearchParams().toString();
  const shownQuery = useRef(query);
  // The fields follow the address when a link or Back changes it.
  useEffect(() => {
    if (shownQuery.current !== query) element.current?.reset();
    shownQuery.current = query;
  }, [query]);
  function apply(form: HTMLFormElement): void {
    const fields = [...new FormData(form)].map(([name, value]) => [name, value || undefined]);
    startTransition(() => router.push(withQuery(path, { ...keep, ...Object.fromEntries(fields) })));
  }
  return (
    <search className="min-w-0">
      <form
        ref={element}
        className="flex flex-wrap items-center gap-2"
        onSubmit={(event) => {
          event.preventDefault();
          apply(event.currentTarget);
        }}
      >
        {children}
        {isLoading && <LoadingBar />}
      </form>
    </search>
  );
}

/** Applies its form as soon as it changes. */
export function FilterSelect({ value, ...props }: ComponentProps<"select"> & { "aria-label": string }): ReactNode {
  return (
    <select
      {...props}
      key={String(value)}
      defaultValue={value}
      disabled={!useHydrated()}
      onChange={(event) => event.target.form?.requestSubmit()}
      className="control max-w-56"
    />
  );
}
