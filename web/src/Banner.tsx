/** Where things stand: the verdict with what it leaves out, or why there is none. */
import type { Shared } from "./App";
import { save } from "./bytes";

const LEFT_OUT_SHOWN = 3;

export function Banner(props: Shared & { onSettle(): void }) {
  const { store, state } = props;
  const isAsking = state.reading?.question && !state.isStale;
  const next = state.building?.steps.find((step) => !step.isDone);
  const waiting = next && !state.isStale ? `${next.title}: ${next.text}` : "Working…";
  return (
    <div aria-live="polite">
      {state.notice && (
        <p role="alert" class="banner fault">
          {state.notice}
        </p>
      )}
      {state.fault ? (
        <p role="alert" class="banner fault">
          {state.fault.text}
        </p>
      ) : state.verdict ? (
        <Verdict {...props} />
      ) : (
        <div class={isAsking || next ? "banner asking" : "banner"}>
          <p class="lead">
            {state.isCancelled
              ? "Cancelled. Your files and your choices are kept."
              : isAsking
                ? "There is a question to settle before there is an answer."
                : waiting}
          </p>
          {state.isCancelled && <RunAgain store={store} state={state} />}
        </div>
      )}
    </div>
  );
}

function RunAgain({ store }: Shared) {
  return (
    <button type="button" class="primary" onClick={() => store.run()}>
      Run again
    </button>
  );
}

function Verdict({ store, state, onSettle }: Shared & { onSettle(): void }) {
  const { verdict, reading, result, download } = state;
  const leftOut = reading?.leftOut ?? [];
  function saveResult() {
    if (download) save(download.name, download.data);
    store.hasUnsavedChoices = false;
  }
  return (
    <section class="banner verdict" aria-label="Verdict">
      <div>
        {verdict?.lines.map((line) => (
          <p key={line} class={verdict.lines.length > 1 ? "" : "lead"}>
            {line}
          </p>
        ))}
        {leftOut.length > 0 && (
          <div class="left-out">
            {leftOut.slice(0, LEFT_OUT_SHOWN).map(({ text }) => (
              <p key={text}>
                <b>Left out:</b> {text}
              </p>
            ))}
            <button type="button" class="link" onClick={onSettle}>
              {leftOut.length > LEFT_OUT_SHOWN ? `See all ${leftOut.length}` : "Settle it"} on your
              sheet
            </button>
          </div>
        )}
        {reading?.dropped.map((note) => (
          <p key={note} class="left-out">
            {note}
          </p>
        ))}
        {verdict?.changed && (
          <p>
            <b>Since the last run:</b> {verdict.changed}
          </p>
        )}
        {result?.remarks.map((remark) => (
          <p key={remark}>{remark}</p>
        ))}
      </div>
      {state.isCancelled ? (
        <RunAgain store={store} state={state} />
      ) : (
        <button type="button" class="primary" disabled={!download} onClick={saveResult}>
          Download {download?.name}
        </button>
      )}
    </section>
  );
}
