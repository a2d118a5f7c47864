import { render } from "preact";
import { App } from "./App";
import { Store } from "./store";

const root = document.getElementById("page") as HTMLElement;
const store = new Store(draw);

function draw(): void {
  render(<App store={store} state={store.state} />, root);
}

// Left to itself, the browser would leave the page for a dropped file.
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.toggle("dragging", event.dataTransfer?.types.includes("Files") ?? false);
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  void store.open([...(event.dataTransfer?.files ?? [])]);
});
addEventListener("beforeunload", (event) => {
  if (store.hasUnsavedChoices) event.preventDefault();
});

root.replaceChildren();
draw();
store.start();
