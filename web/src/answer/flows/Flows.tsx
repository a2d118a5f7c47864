/** Two plans against each other, as a map or a flow diagram. What changes comes first. */
import { useMemo, useState } from "preact/hooks";
import { useWidth } from "../drawing";
import { useKept } from "../kept";
import type { Place } from "../messages";
import { Search } from "../Search";
import { useShown } from "../shown";
import { Table } from "../Table";
import { compared, type Flow, flowTable, laneParts, type Mode, strokesOf } from "./comparison";
import { FlowMap } from "./FlowMap";
import { PlaceCard } from "./PlaceCard";
import { Sankey } from "./Sankey";

const [FIRST_FLOWS, MOST_FLOWS] = [20, 540];

interface Props {
  /** Tells it from the other diagrams of the answer. */
  id: string;
  /** Two plans of the network. They can be the same. */
  pair: [number, number];
  /** For plans whose titles have only their figures. */
  captions?: [string, string];
}

export function Flows({ id, pair, captions }: Props) {
  const { result, askWhatIf } = useShown();
  const { network } = result;
  const [ref, width] = useWidth();
  const [wanted, setMode] = useKept<Mode>(`${id} mode`, "changes");
  const [wantsMap, setWantsMap] = useKept("is map", true);
  const [most, setMost] = useKept(`${id} flows`, FIRST_FLOWS);
  const [isListed, setListed] = useKept(`${id} listed`, false);
  const [sought, setSought] = useKept<Place | null>(`${id} place`, null);
  const [searches, setSearches] = useState(0);
  const flows = useMemo(() => compared(network, ...pair), [network, ...pair]);
  const places = useMemo(
    () => network.places.map((one) => ({ ...one, kind: one.sends ? "sends" : "receives" })),
    [network],
  );

  const plans = [...new Set(pair)].flatMap((plan) => network.plans[plan] ?? []);

  const changes = flows.filter(({ change }) => change).length;
  const mode = changes ? wanted : "after";
  const titles = plans.map((plan, k) => (captions ? `${captions[k]}: ${plan.title}` : plan.title));
  const title =
    (mode === "changes" || !changes ? titles.join(" → ") : titles[mode === "before" ? 0 : 1]) ?? "";
  const isMap = network.isMap && wantsMap;
  const focus = places.findIndex(
    (one) => one.label === sought?.label && `${one.parts}` === `${sought.parts}`,
  );
  const own = useMemo(
    () => (focus < 0 ? flows : flows.filter((one) => [one.source, one.target].includes(focus))),
    [flows, focus],
  );
  const strokes = useMemo(
    () => strokesOf(isMap ? flows : own, mode, isMap || focus >= 0),
    [flows, own, mode, isMap],
  );
  const showsTable = isListed || focus >= 0;
  const table = useMemo(
    () => showsTable && flowTable(network, strokesOf(own, "changes", true), plans.length > 1),
    [own, showsTable],
  );
  const drawing = {
    network,
    width,
    title,
    onPlace: (place: number) => setSought(places[place] ?? null),
    onFlow: (flow: Flow) => result.offers && askWhatIf(laneParts(network, flow), ""),
  };
  const modes: [Mode, string][] = [
    ["changes", `What changes (${changes.toLocaleString("en")})`],
    ["before", "All before"],
    ["after", "All after"],
  ];
  const place = places[focus];
  return (
    <section class="flows" aria-label="Flows">
      <div class="actions">
        {changes > 0 && <Switch name="Show" options={modes} value={mode} onChange={setMode} />}
        {network.isMap && (
          <Switch name="Draw as" options={VIEWS} value={isMap} onChange={setWantsMap} />
        )}
        <Search
          label="Find a place"
          among={places}
          onPick={(one) => {
            setSought(one);
            setSearches(searches + 1);
          }}
        />
      </div>
      {place && (
        <PlaceCard place={place} flows={own} number={focus} onClose={() => setSought(null)} />
      )}
      <figure ref={ref}>
        <figcaption>{title}</figcaption>
        {width > 0 &&
          (isMap ? (
            <FlowMap
              {...drawing}
              id={id}
              strokes={strokes}
              mode={mode}
              focus={focus}
              searches={searches}
            />
          ) : (
            strokes.length > 0 && <Sankey {...drawing} strokes={strokes.slice(0, most)} />
          ))}
      </figure>
      <p class="small">
        {changes > 0 && (
          <>
            <span class="key more" /> rises <span class="key less" /> falls{" "}
            <span class="key same" /> stays.{" "}
            {mode === "changes" && !isMap && !place && "A flow is as wide as its change. "}
          </>
        )}
        {plans.length > 1 && !changes && "Both plans have the same flows between the places. "}
        {isMap && "■ sends, ● receives. "}
        {network.note} {result.offers && "Click a place or a flow to try a what-if."}
      </p>
      {isMap && network.mapNote && <p class="caution">{network.mapNote}</p>}
      <div class="actions">
        {!isMap && strokes.length > most && (
          <span class="small">
            The {most} largest of {strokes.length.toLocaleString("en")} are drawn.
          </span>
        )}
        {!isMap && strokes.length > most && most < MOST_FLOWS && (
          <button type="button" onClick={() => setMost(3 * most)}>
            Draw more
          </button>
        )}
        {!place && (
          <button type="button" aria-expanded={isListed} onClick={() => setListed(!isListed)}>
            List all flows
          </button>
        )}
      </div>
      {table && own.length > 0 && <Table block={table} id={`${id} flows ${focus}`} />}
    </section>
  );
}

const VIEWS: [boolean, string][] = [
  [true, "Map"],
  [false, "Flow diagram"],
];

interface SwitchProps<T> {
  name: string;
  options: [T, string][];
  value: T;
  onChange(value: T): void;
}

function Switch<T>({ name, options, value, onChange }: SwitchProps<T>) {
  return (
    <fieldset class="view-switch" aria-label={name}>
      {options.map(([own, text]) => (
        <label key={own}>
          <input type="radio" name={name} checked={own === value} onChange={() => onChange(own)} />
          <span>{text}</span>
        </label>
      ))}
    </fieldset>
  );
}
