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
  const isAdded = event.target instanceof Element && event.target.closest(".files") !== null;
  void store.open([...(event.dataTransfer?.files ?? [])], isAdded);
});
addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof HTMLInputElement && event.target.type !== "checkbox";
  if (isTyping || !(event.ctrlKey || event.metaKey)) return;
  const key = event.key.toLowerCase();
  if (key === "y" || (key === "z" && event.shiftKey)) store.redo();
  else if (key === "z") store.undo();
});
addEventListener("beforeunload", (event) => {
  if (store.hasUnsavedChoices) event.preventDefault();
});

root.replaceChildren();
draw();
store.start();
