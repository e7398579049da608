import { z } from "zod";

/** Text that Postgres can hold and a person can read. */
export function label(mostCharacters: number): z.ZodString {
  return z
    .string()
    .trim()
    .min(1, "It is empty. Give it a value.")
    .max(mostCharacters, `It is longer than ${mostCharacters} characters. Shorten it.`)
    .refine((text) => !/\p{Cc}|\p{Cs}/u.test(text), "It holds a control character. Remove it.");
}

export const companySlug = z
  .string()
  .regex(
    /^[a-z0-9][a-z0-9-]{0,62}$/,
    "Use up to 63 lower-case letters, digits and hyphens, starting with a letter or digit.",
  );

export const pipelineName = label(200)
  .refine(
    (name) => !/[/\\]/.test(name) && !/^\.+$/.test(name),
    "A pipeline's name cannot hold a slash or be only dots. Give it another.",
  )
  .describe("The pipeline's name.");

export const rowId = z.int().min(1);

export const pageSize = z.int().min(1).max(1000).default(50).describe("The most items to return.");
