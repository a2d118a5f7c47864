import type { Tint } from "../messages";

const OWN_TINTS = ["cost", "supply", "demand", "plan"];

/** Its class in the style sheet. A tint is never alone: the role is written on it. */
export function tintOf({ state, role }: Pick<Tint, "state" | "role">): string {
  return state === "used" && OWN_TINTS.includes(role) ? `tint-${role}` : `tint-${state}`;
}
