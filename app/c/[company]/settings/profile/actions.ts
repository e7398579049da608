"use server";

import { RootlineError } from "../../../../../lib/base/errors.ts";
import { decodeDocument } from "../../../../../lib/interface/document.ts";
import type { ProfileReport } from "../../../../../lib/ops/profiles/apply.ts";
import { importProfile } from "../../../../../lib/ops/profiles/import.ts";
import { validateProfile } from "../../../../../lib/ops/profiles/validate.ts";
import { type Result, refusal } from "../../../../_kit/result.ts";
import { act, formText } from "../../../../_server/act.ts";

/** A folder may hold files that the profile does not need, so there one that is no text is left out. */
async function textsIn(form: FormData): Promise<Record<string, string>> {
  const paths = form.getAll("path").map(String);
  const texts: [string, string][] = [];
  for (const [index, file] of form.getAll("file").entries()) {
    const path = paths[index] ?? "";
    try {
      texts.push([path, decodeDocument(Buffer.from(await new Blob([file]).arrayBuffer()), path)]);
    } catch (error) {
      if (paths.length === 1) throw error;
    }
  }
  return Object.fromEntries(texts);
}

/** Imports the form's files, or only says what that would change. */
export async function importAction(company: string, form: FormData, isTrial: boolean): Promise<Result<ProfileReport>> {
  try {
    const input = { company, files: await textsIn(form), profile: formText(form, "profile") || undefined };
    return await act(isTrial ? validateProfile : importProfile, input, (report) => report);
  } catch (error) {
    if (error instanceof RootlineError) return refusal(error);
    throw error;
  }
}
