// The kernel keeps no state and allocates nothing: every address comes from its caller, src/filters/kernel.ts.
export { average, median } from "./common";
export { envelope } from "./envelope";
export { monitor } from "./monitor";
export { transpose } from "./transpose";
