"use client";

import { FileJson, FolderOpen } from "lucide-react";
import { type ChangeEvent, type ReactNode, useRef, useState } from "react";
import type { ProfileReport } from "../../../../../lib/ops/profiles/apply.ts";
import { Button } from "../../../../_kit/button.tsx";
import { SelectField } from "../../../../_kit/form.tsx";
import { Section } from "../../../../_kit/layout.tsx";
import { RefusalNotice } from "../../../../_kit/notice.tsx";
import { useCall } from "../../../../_kit/use-call.ts";
import { importAction } from "./actions.ts";
import { ImportReport } from "./report.tsx";

const SETTINGS_FILE = /\.(?:json|ya?ml|env)$/i;
const BUILT = /\/(?:\.git|node_modules|target)\//;
const ROOTSYS_PROFILE = /\/config\/companies\/([^/]+)\.env$/;

/** Larger than any settings file may be, so in a folder it is data. */
const MOST_BYTES = 4 * 1024 * 1024;

function pathOf(file: File): string {
  return file.webkitRelativePath || file.name;
}

function isWanted(file: File): boolean {
  const path = file.webkitRelativePath;
  return !path || (SETTINGS_FILE.test(path) && !BUILT.test(path) && file.size <= MOST_BYTES);
}

function profilesIn(files: File[]): string[] {
  return files.flatMap((file) => ROOTSYS_PROFILE.exec(pathOf(file))?.[1] ?? []);
}

export function ProfileImport({ company }: { company: string }): ReactNode {
  const [chosen, setChosen] = useState<{ files: File[]; profile?: string }>({ files: [] });
  const { value: report, refusal, busy, key, start } = useCall<ProfileReport>();
  const [fileInput, folderInput] = [useRef<HTMLInputElement>(null), useRef<HTMLInputElement>(null)];
  const profiles = profilesIn(chosen.files);

  function send(choice: typeof chosen, isTrial: boolean): void {
    const form = new FormData();
    for (const file of choice.files) {
      form.append("path", pathOf(file));
      form.append("file", file.slice(0, MOST_BYTES + 1));
    }
    form.append("profile", choice.profile ?? "");
    setChosen(choice);
    void start(importAction(company, form, isTrial), isTrial ? "tried" : "imported");
  }

  function take({ target }: ChangeEvent<HTMLInputElement>): void {
    const files = [...(target.files ?? [])].filter(isWanted);
    const found = profilesIn(files);
    if (target.files?.length) send({ files, profile: found.includes(company) ? company : found[0] }, true);
    target.value = "";
  }

  const mayImport = key === "tried" && report?.problems.length === 0;
  return (
    <Section title="Import">
      <div className="flex flex-col gap-4">
        <p className="text-muted">
          Choose an exported profile, or the folder of one or of a ROOTSYS checkout. You see what would change first,
          and an import deletes nothing.
        </p>
        <div className="flex flex-wrap items-center gap-2">
          <Button onClick={() => fileInput.current?.click()}>
            <FileJson /> Choose a file
          </Button>
          <Button onClick={() => folderInput.current?.click()}>
            <FolderOpen /> Choose a folder
          </Button>
          <span role="status" className="text-muted">
            {busy && "Working…"}
          </span>
          <input ref={fileInput} hidden type="file" accept=".json,.yaml,.yml" onChange={take} />
          <input ref={folderInput} hidden type="file" {...{ webkitdirectory: "" }} onChange={take} />
        </div>
        {profiles.length > 1 && (
          <div className="max-w-xs">
            <SelectField
              name="profile"
              label="Profile"
              value={chosen.profile}
              onChange={({ target }) => send({ ...chosen, profile: target.value }, true)}
            >
              {profiles.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </SelectField>
          </div>
        )}
        {refusal && <RefusalNotice refusal={refusal} />}
        {report && <ImportReport company={company} report={report} isDone={key === "imported"} />}
        {mayImport && (
          <div>
            <Button variant="primary" busy={busy} onClick={() => send(chosen, false)}>
              Import
            </Button>
          </div>
        )}
      </div>
    </Section>
  );
}
