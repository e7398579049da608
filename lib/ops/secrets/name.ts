import { z } from "zod";

export const secretName = z
  .string()
  .regex(/^[\w.-]{1,128}$/, "Use up to 128 letters, digits, dots, hyphens and underscores.")
  .describe("The secret's name.");
