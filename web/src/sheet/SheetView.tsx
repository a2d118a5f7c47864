/** The user's own cells with the reading on them, and beside them what can be changed. */
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Shared } from "../App";
import { WhatIfAt } from "../answer/WhatIfAt";
import { Builder } from "../building/Builder";
import { RecipeBar } from "../building/RecipeBar";
import type { Area, Choice, Mark } from "../messages";
import { Tabs } from "../Tabs";
import { Choices } from "./Choices";
import { addressOf, type Cells, holds } from "./cells";
import { FindingCard, pinsOf } from "./FindingCard";
import { Grid } from "./Grid";
import { RoleCard } from "./RoleCard";
import { tintOf } from "./tints";

const FINDINGS_SHOWN = 20;

function sizeOf({ top, left, bottom, right }: Area): number {
  return (bottom - top + 1) * (right - left + 1);
}

/** One cell stands for the smallest table that it is in. Several stand for themselves. */
function markAt(marks: Mark[], area: Area): Mark | undefined {
  const around = marks.filter((mark) => mark.area.sheet === area.sheet && holds(mark.area, area));
  const [smallest] = around.sort((a, b) => sizeOf(a.area) - sizeOf(b.area));
  return smallest && (sizeOf(area) === 1 || holds(area, smallest.area)) ? smallest : undefined;
}

/** On the sheet of the costs, which come first. */
function topmost(marks: Mark[]): Area | undefined {
  const areas = marks
    .map(({ area }) => area)
    .filter((area, _, all) => area.sheet === all[0]?.sheet);
  return areas.sort((a, b) => a.top - b.top || a.left - b.left)[0];
}

function isLeftOut({ state }: Mark): boolean {
  return state === "left-out";
}

/** In full, since its column may be too narrow for it. */
function contentOf(sheets: Cells[], cell: Area): string {
  const cells = sheets.find(({ name }) => name === cell.sheet);
  const box = cells?.boxOf(cell);
  const text = box && cells?.text(box.top, box.left);
  return text ? `${addressOf(cell)}: ${text}` : "";
}

export function SheetView({ store, state, sheets }: Shared & { sheets: Cells[] }) {
  const { reading, building, fault, memory, isStale } = state;
  const { marks = [], leftOut = [], assumed = [], question = null } = reading ?? {};
  const [sheetName, setSheetName] = useState("");
  const [selected, setSelected] = useState<Area | null>(null);
  const [revealed, setRevealed] = useState<Area | null>(null);
  const [hovered, setHovered] = useState<Area[] | null>(null);
  const book = useRef<HTMLDivElement>(null);
  const panel = useRef<HTMLDivElement>(null);
  const tints = building ? [...building.marks, ...marks.filter(isLeftOut)] : marks;
  const cells = sheets.find((sheet) => sheet.name === sheetName) ?? sheets[0];
  const urgent = fault?.area ?? question?.area;

  function reveal(area: Area | null | undefined) {
    if (!area) return;
    setSheetName(area.sheet);
    setRevealed({ ...area });
  }

  useLayoutEffect(() => {
    if (building) return reveal(fault?.area); // the user is finding the way
    setHovered(null);
    reveal(urgent ?? (selected ? null : (leftOut[0]?.area ?? topmost(marks))));
    if (urgent) setSelected(null);
  }, [reading, fault]);
  useLayoutEffect(() => panel.current?.scrollTo(0, 0), [selected]);

  function choose(choice: Choice) {
    panel.current?.focus({ preventScroll: true }); // the button is about to go
    store.choose(choice);
  }

  function takeBack(key: string) {
    panel.current?.focus({ preventScroll: true });
    store.takeBack(key);
  }

  function close() {
    setSelected(null);
    book.current?.querySelector<HTMLElement>(".grid")?.focus();
  }

  /** In a narrow window, the form is below the cells. */
  function showForm() {
    panel.current?.querySelector("form")?.scrollIntoView({ block: "nearest" });
  }

  function goToForm() {
    const form = panel.current?.querySelector("form");
    (form?.querySelector<HTMLElement>("button.role") ?? form)?.focus();
  }

  function build() {
    book.current?.querySelector<HTMLElement>(".grid")?.focus();
    store.edit({ kind: "start", isAfresh: true });
  }

  function preview(areas: Area[] | null) {
    setHovered(areas);
    reveal(areas?.[0]);
  }

  function badge(name: string): string {
    const states = tints.filter(({ area }) => area.sheet === name).map((mark) => mark.state);
    if (states.includes("asked")) return "?";
    return states.includes("left-out") ? "left out" : states.includes("used") ? "used" : "";
  }

  if (!cells) return null;
  const mark = selected && !building ? markAt(marks, selected) : undefined;
  const target = mark?.area ?? selected;
  const handlers = { onChoose: choose, onPreview: preview, onBuild: building ? undefined : build };
  const whatIf = <WhatIfAt store={store} state={state} area={selected} />;
  const findings = (
    <>
      {question && <FindingCard title="Question" finding={question} isOpen {...handlers} />}
      {leftOut.slice(0, FINDINGS_SHOWN).map((finding, place) => (
        <FindingCard
          key={finding.text}
          title="Left out"
          finding={finding}
          isOpen={!question && !building && place === 0}
          {...handlers}
        />
      ))}
    </>
  );
  const pins = question && !isStale ? pinsOf(question) : [];
  // An outline round one of several pinned tables would look like advice.
  const outlined = urgent && (fault || pins.length < 2) ? [urgent] : [];
  const widest = Math.max(...sheets.map((sheet) => sheet.edge(sheet.columns.length)));
  return (
    <div class={isStale ? "reading stale" : "reading"} style={{ "--cells": `${widest}px` }}>
      <div class="book" ref={book}>
        <Grid
          key={cells.name}
          cells={cells}
          marks={tints}
          pointed={hovered ?? outlined}
          pins={pins}
          revealed={revealed}
          selected={target}
          onSelect={setSelected}
          onPicked={showForm}
          onChoose={choose}
          onEnter={goToForm}
        />
        <Tabs
          label="Sheets"
          tabs={sheets.map(({ name }) => ({ id: name, name, badge: badge(name) }))}
          selected={cells.name}
          onSelect={setSheetName}
        />
      </div>
      <div class="panel" ref={panel} tabIndex={-1}>
        {state.refusal && (
          <p role="alert" class="banner fault">
            {state.refusal}
          </p>
        )}
        <RecipeBar store={store} state={state} />
        {building && (
          <Builder
            store={store}
            state={state}
            building={building}
            selected={selected}
            onPreview={preview}
            onClose={close}
          >
            {whatIf}
          </Builder>
        )}
        <fieldset disabled={isStale && state.activity !== null}>
          {target && !building && (
            <RoleCard
              key={addressOf(target)}
              area={target}
              mark={mark}
              content={selected && sizeOf(selected) === 1 ? contentOf(sheets, selected) : ""}
              onChoose={choose}
              onOnly={() => store.setOptions({ within: target })}
              onClose={close}
            />
          )}
          {!building && whatIf}
          {findings}
          <Choices
            assumed={assumed}
            chosen={building ? null : (memory?.choices ?? [])}
            onChoose={choose}
            onTakeBack={takeBack}
          />
        </fieldset>
        <section aria-label="Tables" hidden={building !== null}>
          <h3>{marks.length ? "What each table was taken for" : "No tables are marked"}</h3>
          <p class="small">Click a table to change its role, or select cells to give them one.</p>
          {marks.map((one) => (
            <button
              type="button"
              key={one.range + one.role + one.caption}
              class="table"
              aria-pressed={one === mark}
              onClick={() => {
                setSelected(one.area);
                reveal(one.area);
                setTimeout(goToForm);
              }}
            >
              <span class={`tag ${tintOf(one)}`}>{one.role}</span>
              <span>{one.caption}</span>
              <span class="small">{one.range}</span>
            </button>
          ))}
        </section>
      </div>
    </div>
  );
}
