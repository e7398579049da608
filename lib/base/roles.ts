/** A member's or a token's role in a company. Each may do all that the one before it may. */
export const ROLES = ["viewer", "operator", "admin"] as const;

export type Role = (typeof ROLES)[number];
