/** A result sheet's headings, paragraphs and tables. */
import type { Block } from "./messages";
import { Table } from "./Table";

/** `id` tells them from the other blocks of the answer. */
export function Blocks({ blocks, id }: { blocks: Block[]; id: string }) {
  const tables = blocks.filter(({ kind }) => kind === "table");
  return <>{blocks.map((block) => drawn(block, `${id} ${tables.indexOf(block)}`))}</>;
}

function drawn(block: Block, id: string) {
  switch (block.kind) {
    case "title":
      return <h2>{block.text}</h2>;
    case "heading":
      return <h3>{block.text}</h3>;
    case "table":
      return <Table key={id} block={block} id={id} />;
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
