/** Whom a what-if is for, and which verbs fit them. The words all come from the offers. */
import type { Category, Offers, Part, Verb } from "../messages";

/** What was pointed at. Each target is a set of parts that must all hold. */
export interface Subject {
  targets: Part[][];
  verb?: string;
}

/** One way to mean a part: the item itself, a group that it is in, or each of its kind. */
export interface Scope {
  name: string;
  who: string;
  axes: number[];
  /** Its place in a network, if it is a single one. */
  place?: number;
}

export function isPlace({ isNetwork }: Offers, [category]: Part): boolean {
  return isNetwork && category < 2;
}

export function categoryOf({ categories }: Offers, [category]: Part): Category {
  return categories[category] as Category;
}

export function itself(offers: Offers, part: Part): Scope {
  const { labels, who, axes } = categoryOf(offers, part);
  const place = isPlace(offers, part) ? part[1] : undefined;
  return { name: labels[part[1]] ?? "", who: who[part[1]] ?? "", axes, place };
}

export function scopesOf(offers: Offers, part: Part): Scope[] {
  const { axes, each } = categoryOf(offers, part);
  const groups = offers.categories.flatMap(({ name, labels, who, members }) => {
    const fits = members && (members[0] === part[0] || (isPlace(offers, part) && members[0] < 2));
    const group = fits ? (members[1][part[1]] ?? -1) : -1;
    return group < 0
      ? []
      : { name: `All with ${name} ${labels[group]}`, who: who[group] ?? "", axes };
  });
  const all = { name: "All", who: "", axes: [] };
  const inTurn = each && !isPlace(offers, part) ? [{ name: "Each in turn", who: each, axes }] : [];
  return [itself(offers, part), ...groups, all, ...inTurn];
}

/** Those that the verb's figures are by: of a lane, a demand has only the destination. */
export function within(verb: Verb, scopes: Scope[]): Scope[] {
  const named = scopes.filter(({ who }) => who);
  const ways = verb.by.map((by) => named.filter(({ axes }) => axes.every((k) => by.includes(k))));
  return ways.reduce((best, own) => (own.length > best.length ? own : best));
}

export function fits(verb: Verb, scopes: Scope[]): boolean {
  const kept = within(verb, scopes);
  const lacksIt = ({ place }: Scope) =>
    place !== undefined && verb.places?.includes(place) === false;
  return kept.length ? !kept.some(lacksIt) : !scopes.some(({ who }) => who);
}

export function changeText(verb: Verb, scopes: Scope[], operation: string): string {
  const names = within(verb, scopes).map(({ who }) => who);
  return [verb.word, names.join(", "), operation].filter(Boolean).join(" ");
}

/** With one more part, in place of any of its kind. A network's second place ends a lane. */
export function withPart(offers: Offers, parts: Part[], added: Part): Part[] {
  const start = parts.find((part) => isPlace(offers, part));
  if (start && isPlace(offers, added)) {
    return [[0, start[1]], [1, added[1]], ...parts.filter((part) => !isPlace(offers, part))];
  }
  return [...parts.filter(([category]) => category !== added[0]), added].sort(([a], [b]) => a - b);
}
