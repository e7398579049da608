import { z } from "zod";
import { ROLES } from "../../base/roles.ts";
import { label } from "../inputs.ts";

const SHORTEST_PASSWORD = 10;
const LONGEST_PASSWORD = 128;

export const emailAddress = z
  .string()
  .trim()
  .toLowerCase()
  .max(254, "It is longer than 254 characters.")
  .regex(z.regexes.email, "It is not an email address. Write it like name@example.com.")
  .describe("The user's email address.");

export const newPassword = z
  .string()
  .min(SHORTEST_PASSWORD, `A password needs at least ${SHORTEST_PASSWORD} characters.`)
  .max(LONGEST_PASSWORD, `A password may have at most ${LONGEST_PASSWORD} characters.`)
  .describe("The new password.");

export const userName = label(200).optional().describe("The user's name on pages. The default is the address.");

export const role = z
  .enum(ROLES)
  .describe("A viewer reads. An operator also runs, replays and uploads. An admin also changes settings.");
