import { useLayoutEffect, useRef } from "preact/hooks";
import type { Part } from "../messages";
import { useShown } from "../shown";
import { WhatIfForm } from "./WhatIfForm";

interface Props {
  parts: Part[];
  spot: string;
  onClose(): void;
}

export function WhatIfDialog({ parts, spot, onClose }: Props) {
  const { offers } = useShown().result;
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  if (!offers) return null;
  return (
    <dialog ref={dialog} class="what-if-dialog" aria-label="What if" onClose={onClose}>
      <h3>What if…</h3>
      <WhatIfForm offers={offers} subject={{ targets: [parts] }} spot={spot}>
        <button type="button" onClick={() => dialog.current?.close()}>
          Cancel
        </button>
      </WhatIfForm>
    </dialog>
  );
}
