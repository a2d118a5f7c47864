/** The few roles that fit, and a search for the others. */
import { useState } from "preact/hooks";
import type { Role } from "../messages";
import { tintOf } from "./tints";

interface Props {
  roles: Role[];
  fitting: string[];
  onPick(role: string): void;
}

export function Roles({ roles, fitting, onPick }: Props) {
  const [typed, setTyped] = useState("");
  const [isWhole, setWhole] = useState(false);
  const words = typed.toLowerCase().split(/\s+/).filter(Boolean);
  const found = roles.filter((role) =>
    words.every((w) => role.join(" ").toLowerCase().includes(w)),
  );
  const few = fitting.flatMap((name) => roles.filter(([own]) => own === name));
  const shown = words.length || isWhole ? found : few;
  return (
    <div class="roles">
      {shown.map(([name, line]) => (
        <button type="button" key={name} class="role" data-role={name} onClick={() => onPick(name)}>
          <span class={`tag ${tintOf({ state: "used", role: name })}`}>{name}</span> {line}
        </button>
      ))}
      {!shown.length && <p class="small">No role has those words.</p>}
      <p class="actions">
        <input
          type="search"
          aria-label="Search the other roles"
          placeholder="Search the other roles"
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
          onKeyDown={(event) => event.key === "Enter" && event.preventDefault()}
        />
        <button type="button" class="link" onClick={() => setWhole(!isWhole)}>
          {isWhole ? "Show few" : `Show all ${roles.length}`}
        </button>
      </p>
    </div>
  );
}
