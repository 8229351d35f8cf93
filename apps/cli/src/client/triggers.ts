import { isoWithOffset } from "@rigdeck/protocol";
import { printable, printJson, printTable } from "../terminal/output.ts";
import { withConsole } from "./api.ts";
import { reportResults, rigName, rigNames } from "./results.ts";

export async function fire(names: string[], { json }: { json?: boolean }): Promise<void> {
  const rigs = rigNames(names);
  const results = await withConsole((api) => api.triggers.fire.mutate({ rigs }));
  reportResults(results, json, (rig, { message }) => console.log(`${rig}: ${printable(message)}`));
  if (results.some((result) => result.ok && result.output.outcome === "dropped")) process.exitCode ||= 1;
}

export async function listRoutes({ json }: { json?: boolean }): Promise<void> {
  const routes = await withConsole((api) => api.triggers.routes.query());
  if (json) printJson(routes);
  else if (routes.length === 0)
    console.log('There are no routes: add one with "rigdeck routes add FROM TO".');
  else printTable([["FROM", "TO", "ACTION"], ...routes.map(({ from, to, action }) => [from, to, action])]);
}

export async function addRoutes(
  source: string,
  targets: string[],
  { mark }: { mark?: boolean },
): Promise<void> {
  const [from, to] = [rigName(source), rigNames(targets)];
  await withConsole((api) => api.triggers.route.mutate({ from, to, action: mark ? "mark" : "record" }));
  console.log(
    `A trigger on ${from} now ${mark ? "adds a marker" : "starts a recording"} on ${to.join(", ")}.`,
  );
}

export async function removeRoute(source: string, target: string): Promise<void> {
  const [from, to] = [rigName(source), rigName(target)];
  await withConsole((api) => api.triggers.unroute.mutate({ from, to }));
  console.log(`Triggers on ${from} no longer reach ${to}.`);
}

export async function showLog({ limit, json }: { limit: number; json?: boolean }): Promise<void> {
  const lines = await withConsole((api) => api.triggers.log.query({ limit }));
  if (json) printJson(lines);
  else if (lines.length === 0) console.log("Nothing has fired yet.");
  else
    printTable(
      lines.map(({ causeUtcMs, rig, outcome, message }) => [
        isoWithOffset(causeUtcMs),
        rig,
        outcome,
        message,
      ]),
    );
}
