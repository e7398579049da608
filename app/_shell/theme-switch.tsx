"use client";

import { Contrast } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../_kit/button.tsx";
import { THEME_COOKIE } from "./theme.ts";

const YEAR_SECONDS = 365 * 86_400;

/** Switching back to the system's theme follows the system again. */
function switchTheme(): void {
  const { dataset } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const theme = (dataset.theme || system) === "dark" ? "light" : "dark";
  dataset.theme = theme === system ? "" : theme;
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS
  document.cookie = `${THEME_COOKIE}=${dataset.theme}; path=/; max-age=${YEAR_SECONDS}; samesite=lax`;
}

export function ThemeSwitch(): ReactNode {
  return (
    <Button
      variant="quiet"
      small
      aria-label="Switch between light and dark"
      title="Light or dark"
      onClick={switchTheme}
    >
      <Contrast />
    </Button>
  );
}
