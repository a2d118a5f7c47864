/** A table that sorts and filters all its rows, and shows them a page at a time. */
import {
  columnFilteringFeature,
  createColumnHelper,
  createFilteredRowModel,
  createSortedRowModel,
  globalFilteringFeature,
  rowSortingFeature,
  type SortingState,
  tableFeatures,
  useTable,
} from "@tanstack/preact-table";
import { useMemo } from "preact/hooks";
import { useKept } from "./kept";
import type { Part, TableBlock } from "./messages";
import { folded, wordsOf } from "./Search";
import { useShown } from "./shown";

const [PAGE_ROWS, LEAST_FILTERED] = [50, 9];
const features = tableFeatures({
  columnFilteringFeature,
  globalFilteringFeature,
  rowSortingFeature,
  filteredRowModel: createFilteredRowModel(),
  sortedRowModel: createSortedRowModel(),
});
const helper = createColumnHelper<typeof features, Line>();
const collator = new Intl.Collator("en", { numeric: true });

interface Line {
  place: number;
  texts: string[];
  styles: string[];
  parts: Part[];
}

type Key = string | number;

/** Figures sort by their size, and before texts. */
function compare(a: Key, b: Key): number {
  if (typeof a === "number") return typeof b === "number" ? a - b : -1;
  return typeof b === "number" ? 1 : collator.compare(a, b);
}

function keyOf({ texts, styles }: Line, k: number): Key | undefined {
  const text = texts[k] || undefined;
  return text && styles[k]?.includes("figure") ? Number(text.replaceAll(",", "")) : text;
}

function partsOf({ rows, styles, styled, parts }: TableBlock) {
  const body = rows.map((texts, place) => {
    return { place, texts, styles: styles[styled[place] ?? 0] ?? [], parts: parts?.[place] ?? [] };
  });
  const isHead = (line?: Line) => line?.styles[0]?.includes("head");
  const header = isHead(body[0]) ? body.shift() : undefined;
  const total = isHead(body.at(-1)) ? body.pop() : undefined;
  const columns = (rows[0] ?? []).map((_, k) =>
    helper.accessor((line) => keyOf(line, k), {
      id: String(k),
      sortUndefined: "last",
      sortFn: (a, b, id) => compare(a.getValue(id), b.getValue(id)),
    }),
  );
  const aligned = columns.map((_, k) => styles.some((own) => own[k]?.includes("figure")));
  // Rows that sum up those above them would mean nothing in another order.
  const hasSums = body.some((line) => line.styles[0]?.includes("bold"));
  const sorts = header && body.length > 1 && (!hasSums || body.length > PAGE_ROWS);
  return { header, body, total, columns: helper.columns(columns), aligned, sorts };
}

/** `id` tells it from the other tables of the answer. */
export function Table({ block, id }: { block: TableBlock; id: string }) {
  const { askWhatIf } = useShown();
  const { header, body, total, columns, aligned, sorts } = useMemo(() => partsOf(block), [block]);
  const initial = { sorting: [] as SortingState, query: "", page: 0 };
  const [view, setView] = useKept(`table ${id} ${header?.texts}`, initial);
  const filters = body.length >= LEAST_FILTERED;
  const words = useMemo(() => wordsOf(filters ? view.query : ""), [filters, view.query]);
  const table = useTable({
    features,
    columns,
    data: body,
    state: { sorting: view.sorting, globalFilter: words.length ? words : undefined },
    getColumnCanGlobalFilter: (column) => column.id === "0", // its test looks at the whole row
    globalFilterFn: ({ original }, _, wanted: string[]) => {
      const text = folded(original.texts.join("\n"));
      const plain = text.replaceAll(",", "");
      return wanted.every((word) => text.includes(word) || plain.includes(word));
    },
  });
  const { rows } = table.getRowModel();
  const pages = Math.max(1, Math.ceil(rows.length / PAGE_ROWS));
  const page = Math.min(view.page, pages - 1);
  const shown = rows.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS).map((row) => row.original);
  const classOf = (line: Line, k: number) => `${line.styles[k]}${aligned[k] ? " figure" : ""}`;

  function head(line: Line, text: string, k: number) {
    const order = view.sorting.find((one) => one.id === String(k));
    const descendsFirst = aligned[k] ?? false;
    const next = order ? (order.desc === descendsFirst ? [!descendsFirst] : []) : [descendsFirst];
    const sorting = next.map((desc) => ({ id: String(k), desc }));
    return (
      <th class={classOf(line, k)} aria-sort={order && (order.desc ? "descending" : "ascending")}>
        {sorts && text ? (
          <button type="button" onClick={() => setView({ ...view, sorting, page: 0 })}>
            {text}
          </button>
        ) : (
          text
        )}
      </th>
    );
  }

  function drawn(line: Line) {
    const spot = `${id} ${line.place}`;
    return (
      <tr key={line.place}>
        {line.texts.map((text, k) => (
          <td class={classOf(line, k)}>{text}</td>
        ))}
        {block.parts && (
          <td class="act">
            {line.parts.length > 0 && (
              <button
                type="button"
                class="link"
                data-spot={spot}
                onClick={() => askWhatIf(line.parts, spot)}
              >
                What if…
              </button>
            )}
          </td>
        )}
      </tr>
    );
  }

  const turner = (name: string, to: number) => (
    <button
      type="button"
      aria-disabled={to < 0 || to >= pages}
      onClick={() => to >= 0 && to < pages && setView({ ...view, page: to })}
    >
      {name}
    </button>
  );
  const figure = (value: number) => value.toLocaleString("en");
  const range = `${figure(page * PAGE_ROWS + 1)} to ${figure(page * PAGE_ROWS + shown.length)} of `;
  return (
    <div class="table-block">
      {filters && (
        <div class="actions">
          <input
            type="search"
            aria-label="Filter the rows"
            placeholder="Filter the rows"
            value={view.query}
            onInput={(event) => setView({ ...view, query: event.currentTarget.value, page: 0 })}
          />
          {pages > 1 && turner("Previous rows", page - 1)}
          {pages > 1 && turner("Next rows", page + 1)}
          <span class="small" aria-live="polite">
            {pages > 1 && range}
            {figure(rows.length)} {rows.length === 1 ? "row" : "rows"}
            {words.length > 0 && `, out of ${figure(body.length)}`}.
            {words.length > 0 && total && " The total is that of all rows."}
          </span>
        </div>
      )}
      <div class="table-frame">
        <table>
          {header && (
            <thead>
              <tr>
                {header.texts.map((text, k) => head(header, text, k))}
                {block.parts && <td class="act" />}
              </tr>
            </thead>
          )}
          <tbody>{shown.map(drawn)}</tbody>
          {total && <tfoot>{drawn(total)}</tfoot>}
        </table>
      </div>
    </div>
  );
}
