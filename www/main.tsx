import { render } from "preact";
import { App } from "./App.tsx";
import { add } from "./state/adding.ts";
import { inTurn } from "./state/intake.ts";
import { isKeeping } from "./state/saving.ts";
import { readStored } from "./state/storage.ts";
import { complain, started } from "./state/study.ts";

started.catch(() =>
  complain(
    "This browser could not start Entrospect, which needs web workers and WebAssembly with SIMD",
    "Use a current Chrome, Edge, Firefox or Safari.",
  ),
);
// A browser that forbids storage has kept nothing.
void readStored()
  .catch(() => undefined)
  .then((file) => {
    if (file?.size) add([{ place: "The study kept in this browser", file }]);
    if (file) inTurn(async () => void (isKeeping.value = true));
  });
render(<App />, document.getElementById("app") as HTMLElement);
