/** Leads the user through a recipe: its steps, the selected cells, and a card for each entry. */
import type { ComponentChildren } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Shared } from "../App";
import type { Area } from "../messages";
import { addressOf } from "../sheet/cells";
import { Roles } from "../sheet/Roles";
import { tintOf } from "../sheet/tints";
import { facts } from "../store";
import { type Change, Form } from "./Form";
import type { Building, Entry, Field, Value } from "./messages";

/** A drag selects many areas on its way. */
const PAUSE_MS = 120;

interface Props extends Shared {
  building: Building;
  selected: Area | null;
  /** What else can be done with the selected cells. */
  children: ComponentChildren;
  onPreview(areas: Area[] | null): void;
  onClose(): void;
}

export function Builder(props: Props) {
  const { store, state, building, selected, onPreview } = props;
  const frame = useRef<HTMLDivElement>(null);
  const changed = useRef<string | null>(null);
  const next = building.steps.find((step) => !step.isDone);

  /** An edit refers to what is shown, so none is taken until the last one has been. */
  function change(entry: number | null, field: Field, value: Value): boolean {
    if (store.state.isStale) return false;
    changed.current = field.id;
    store.edit({ kind: "set", selected, entry, field: field.id, value });
    return true;
  }

  // A control that has gone, or has moved out of the folded ones, has lost the focus.
  useLayoutEffect(() => {
    const card = frame.current?.querySelector<HTMLElement>("details.recipe-entry[open]");
    const controls = [...(card?.querySelectorAll<HTMLElement>("[data-field]") ?? [])];
    const control = controls.find(({ dataset }) => dataset.field === changed.current);
    if (document.activeElement === document.body)
      (
        control ??
        card?.querySelector("summary") ??
        document.querySelector<HTMLElement>(".grid")
      )?.focus();
    if (changed.current === null) card?.scrollIntoView({ block: "nearest" });
    changed.current = null;
  }, [building]);

  return (
    <div ref={frame} class="builder" aria-busy={state.isStale}>
      <ol class="steps" aria-label="Steps">
        {building.steps.map((step) => (
          <li key={step.title} aria-current={step === next && "step"} data-done={step.isDone}>
            <b>{step.title}</b> {step.isDone || step === next ? step.text : "Still missing"}
          </li>
        ))}
      </ol>
      {selected && <Selection {...props} selected={selected} />}
      {props.children}
      <Form fields={building.fields} onChange={(field, value) => change(null, field, value)} />
      {building.entries.map((entry, place) => (
        <Card
          key={entry.title}
          entry={entry}
          isOpen={place === building.current}
          onChange={(field, value) => change(place, field, value)}
          onPreview={onPreview}
        />
      ))}
      {!next && (
        <p class="small">To add limits, charges, lookups or further costs, select their cells.</p>
      )}
    </div>
  );
}

function Selection({ store, state, selected, onPreview, onClose }: Props & { selected: Area }) {
  const [place, setPlace] = useState(0);
  const address = addressOf(selected);
  const scopes = state.offers && addressOf(state.offers.area) === address && state.offers.scopes;
  const scope = scopes ? (scopes[place] ?? scopes[0]) : undefined;

  useEffect(() => {
    if (state.isStale || scopes) return;
    const timer = setTimeout(() => store.ask({ kind: "offers", area: selected }), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [address, state.isStale, !scopes]);
  useLayoutEffect(() => setPlace(0), [address]);
  useLayoutEffect(() => {
    onPreview(scope ? [scope.area] : null);
    return () => onPreview(null);
  }, [scope]);

  function add(role: string) {
    store.edit({ kind: "add", selected, scope: place, role });
    onClose();
  }
  return (
    <form
      class="card selection"
      aria-label="Selected cells"
      tabIndex={-1}
      onKeyDown={(event) => event.key === "Escape" && onClose()}
    >
      <button type="button" class="link close" onClick={onClose}>
        Close
      </button>
      <h3>What are these cells?</h3>
      {!scopes && <p class="small">Looking at {address}…</p>}
      {scopes && !scope && <p>{address} is empty.</p>}
      {(scopes || []).map(({ text }, k) => (
        <label key={text} class="switch">
          <input type="radio" name="scope" checked={k === place} onChange={() => setPlace(k)} />
          {text}
        </label>
      ))}
      {scope && <Roles roles={facts.recipeRoles} fitting={scope.roles} onPick={add} />}
    </form>
  );
}

interface CardProps {
  entry: Entry;
  isOpen: boolean;
  onChange: Change;
  onPreview(areas: Area[] | null): void;
}

function Card({ entry, isOpen, onChange, onPreview }: CardProps) {
  const { title, role, caption, area, summary, fault, doubt, fields } = entry;
  return (
    <details class="card recipe-entry" name="entry" open={isOpen} aria-label={title}>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: a summary is a button */}
      <summary onClick={() => onPreview(area && [area])} onBlur={() => onPreview(null)}>
        <span class={`tag ${tintOf({ state: fault ? "asked" : "used", role })}`}>{role}</span>{" "}
        {doubt && <span class="tag tint-asked">check</span>} <b>{caption}</b> {summary}
        <span class="small"> {[title, area && addressOf(area)].filter(Boolean).join(" · ")}</span>
      </summary>
      {fault && <p class="fault">{fault}</p>}
      {doubt && <p class="doubt">{doubt}</p>}
      <Form fields={fields} onChange={onChange} />
    </details>
  );
}
