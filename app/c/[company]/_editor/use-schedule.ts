import { useState } from "react";
import type { Schedule } from "../../../../lib/interface/schedule.ts";
import type { PlainJson } from "../../../../lib/record/exact-json.ts";
import { readerOf } from "./draft.ts";

interface ScheduleEditing {
  /** An object with the key `schedule`, so that its pointers are those of the review's issues. */
  text: string;
  setText(change: (text: string) => string): void;
  value: PlainJson;
  isChanged: boolean;
  rhythm: string;
  setRhythm(rhythm: string): void;
  clear(): void;
}

export function useSchedule(stored: Schedule | null | undefined): ScheduleEditing {
  const [text, setText] = useState(JSON.stringify({ schedule: stored }));
  const [rhythm, setRhythm] = useState(["every", "cron", "continuous"].find((key) => key in (stored ?? {})) ?? "none");
  const value = readerOf(text)("/schedule") ?? null;
  function clear(): void {
    setRhythm("none");
    setText("{}");
  }
  const isChanged = JSON.stringify(value) !== JSON.stringify(stored ?? null);
  return { text, setText, value, isChanged, rhythm, setRhythm, clear };
}
