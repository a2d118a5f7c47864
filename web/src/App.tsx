import { useState } from "preact/hooks";
import { Results, tabsOf } from "./answer/Results";
import { Banner } from "./Banner";
import { Files } from "./Files";
import { OptionBar } from "./OptionBar";
import { Examples, FilePicker, Start } from "./Start";
import { SheetView } from "./sheet/SheetView";
import type { State } from "./state";
import type { Store } from "./store";
import { Tabs } from "./Tabs";

export interface Shared {
  store: Store;
  state: State;
}

const READING = "reading";

export function App({ store, state }: Shared) {
  const hasFiles = state.files.length > 0;
  return (
    <>
      <header>
        <h1>dtp-xl</h1>
        {hasFiles && <FilePicker store={store} label="Choose files" />}
        {hasFiles && <Examples store={store} />}
        {(hasFiles || state.canUndo || state.canRedo) && <History store={store} state={state} />}
        <Status store={store} state={state} />
      </header>
      <main>
        {hasFiles ? (
          <Work key={state.drop} store={store} state={state} />
        ) : (
          <Start store={store} state={state} />
        )}
      </main>
    </>
  );
}

function History({ store, state }: Shared) {
  return (
    <>
      <button type="button" aria-disabled={!state.canUndo} onClick={() => store.undo()}>
        Undo
      </button>
      <button type="button" aria-disabled={!state.canRedo} onClick={() => store.redo()}>
        Redo
      </button>
    </>
  );
}

function Status({ store, state }: Shared) {
  const { isReady, activity, fault } = state;
  const isStarting = !isReady && (activity !== null || !fault);
  return (
    <span class="status">
      {(isStarting || activity) && <progress aria-label="Working" />}
      <span role="status">
        {isStarting ? "Starting Python…" : activity ? `${activity}…` : isReady && "Ready"}
      </span>
      {activity && (
        <button type="button" onClick={() => store.cancel()}>
          Cancel
        </button>
      )}
    </span>
  );
}

function Work({ store, state }: Shared) {
  const [wanted, setTab] = useState(READING);
  const { result, sheets, activity } = state;
  const available = result ? tabsOf(result) : [];
  const tab = available.some(({ id }) => id === wanted) ? wanted : READING;
  // While a changed option is worked out, the reader of an answer is not sent elsewhere.
  const isAwaited = activity !== null && !result && wanted !== READING;
  return (
    <>
      <Files store={store} state={state} />
      <OptionBar store={store} state={state} />
      <Banner store={store} state={state} onSettle={() => setTab(READING)} />
      {sheets && (
        <>
          <Tabs
            label="Views"
            tabs={[{ id: READING, name: "Your sheet, as it was read" }, ...available]}
            selected={tab}
            onSelect={setTab}
          />
          <div role="tabpanel" aria-label="Your sheet" hidden={tab !== READING || isAwaited}>
            <SheetView store={store} state={state} sheets={sheets} />
          </div>
        </>
      )}
      {result && tab !== READING && (
        <Results store={store} state={state} result={result} tab={tab} />
      )}
    </>
  );
}
