import { render } from "preact";
import { App } from "./App.tsx";
import { alert, started } from "./state/study.ts";

started.catch(() =>
  alert({
    file: null,
    cause: "This browser could not start Entrospect, which needs web workers and WebAssembly with SIMD",
    remedy: "Use a current Chrome, Edge, Firefox or Safari.",
    kind: "bad_input",
  }),
);
render(<App />, document.getElementById("app") as HTMLElement);
