/** A result sheet's headings, paragraphs and tables. */
import { useState } from "preact/hooks";
import type { Block, Cell } from "./messages";

const FIRST_ROWS = 100;

export function Blocks({ blocks }: { blocks: Block[] }) {
  return <>{blocks.map(drawn)}</>;
}

function drawn(block: Block) {
  switch (block.kind) {
    case "title":
      return <h2>{block.text}</h2>;
    case "heading":
      return <h3>{block.text}</h3>;
    case "table":
      return <Table rows={block.rows} />;
    case "entry":
      return (
        <p class="entry">
          <b>{block.name}</b>
          <span>{block.text}</span>
        </p>
      );
    default:
      return <p class={block.kind}>{block.text}</p>;
  }
}

function Table({ rows }: { rows: Cell[][] }) {
  const [isWhole, setWhole] = useState(rows.length <= 1.5 * FIRST_ROWS);
  const shown = isWhole ? rows : rows.slice(0, FIRST_ROWS + 1);
  const isOfFigures = (k: number) => shown.some((row) => row[k]?.[1].includes("figure"));
  const aligned = rows[0]?.map((_, k) => (isOfFigures(k) ? "figure" : "")) ?? [];
  const line = (row: Cell[], place: number) => (
    <tr key={place}>
      {row.map(([text, styles], k) => {
        const Tag = place === 0 && styles.includes("head") ? "th" : "td";
        return <Tag class={`${styles} ${aligned[k]}`}>{text}</Tag>;
      })}
    </tr>
  );
  return (
    <div class="table-frame">
      <table>
        <tbody>{shown.map(line)}</tbody>
      </table>
      {!isWhole && (
        <button type="button" onClick={() => setWhole(true)}>
          Show {(rows.length - shown.length).toLocaleString("en")} more rows
        </button>
      )}
    </div>
  );
}
