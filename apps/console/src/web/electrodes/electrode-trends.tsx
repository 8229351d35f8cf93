import { formatCount, formatHertz } from "@rigdeck/protocol";
import { TriangleAlert } from "lucide-react";
import { Fragment, type ReactNode, useState } from "react";
import type { Answers } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";
import { Select } from "../ui/select.tsx";
import { ScrollingTable } from "../ui/table-card.tsx";
import { TrendChart } from "./trend-chart.tsx";
import { IMPEDANCE, NOISE, nominalHz, trendOf } from "./trends.ts";

export type History = Answers["electrodes"]["history"];

const LEGEND = { "Each electrode": "bg-(--trace-muted)", Median: "h-0.75! bg-ink", Changed: "bg-warning" };

function Key({ look, children }: { look: string; children: ReactNode }) {
  return (
    <span className="flex items-center gap-1.5">
      <span className={`h-0.5 w-4 ${look}`} />
      {children}
    </span>
  );
}

/** Impedance and noise over the weeks, and the electrodes that have changed. */
export function ElectrodeTrends({ history: { electrodes, impedances, noise } }: { history: History }) {
  const [selectedName, select] = useState<string>();
  const [showsAll, setShowsAll] = useState(false);
  const [chosenHz, setChosenHz] = useState<number>();
  const frequencies = [...new Set(impedances.map(({ frequencyHz }) => nominalHz(frequencyHz)).reverse())];
  const shownHz = frequencies.find((hertz) => hertz === chosenHz) ?? frequencies[0];
  const tests = impedances.filter(({ frequencyHz }) => nominalHz(frequencyHz) === shownHz);
  const moments = [...tests, ...noise].map(({ utcMs }) => utcMs);
  const period = [Math.min(...moments), Math.max(...moments)] as const;

  const series = [
    { kind: IMPEDANCE, points: tests, counted: formatCount(tests.length, "test") },
    { kind: NOISE, points: noise, counted: `RMS above 250 Hz, ${formatCount(noise.length, "session")}` },
  ].map((each) => ({ ...each, trends: electrodes.map((_, at) => trendOf(each.points, at, each.kind)) }));
  const rows = electrodes.map((name, at) => ({
    name,
    at,
    concerns: series.flatMap(({ trends }) => trends[at]?.concern ?? []),
  }));
  const changed = rows.filter(({ concerns }) => concerns.length > 0).length;
  const listed = rows.filter(
    ({ name, concerns }) => showsAll || concerns.length > 0 || name === selectedName,
  );
  const selected = rows.find(({ name }) => name === selectedName)?.at;

  return (
    <section aria-label="Electrodes" className="space-y-2 pt-1">
      <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
        <h2 className="font-semibold">Electrodes</h2>
        <p className="grow text-muted">
          {Math.max(tests.length, noise.length) < 2
            ? "A trend needs a second test or session."
            : `${changed || "None"} of ${electrodes.length} changed markedly.`}
        </p>
        <p className="flex flex-wrap gap-x-3 text-2xs text-muted">
          {Object.entries(LEGEND).map(([label, look]) => (
            <Key key={label} look={look}>
              {label}
            </Key>
          ))}
          {selected !== undefined && <Key look="h-0.75! bg-accent">{selectedName}</Key>}
        </p>
      </div>
      <div className="grid gap-3 lg:grid-cols-2">
        {series.map(({ kind, points, counted, trends }) => (
          <div key={kind.label} className="card min-w-0 p-2">
            <div className="flex min-h-7 items-center gap-2 px-1">
              <h3 className="font-medium">{kind.label}</h3>
              <span className="grow text-muted text-xs">
                {counted}
                {kind === IMPEDANCE &&
                  shownHz !== undefined &&
                  frequencies.length === 1 &&
                  ` at about ${formatHertz(shownHz)}`}
              </span>
              {kind === IMPEDANCE && frequencies.length > 1 && (
                <Select
                  label="Test frequency"
                  value={shownHz!}
                  options={frequencies.map((value) => ({ value, label: `About ${formatHertz(value)}` }))}
                  onChange={setChosenHz}
                />
              )}
            </div>
            {trends.some(Boolean) ? (
              <TrendChart
                {...{ kind, points, period, selected }}
                worrying={trends.map((trend) => trend?.concern !== undefined)}
                onSelect={(at) => select(electrodes[at])}
              />
            ) : (
              <p className="grid h-32 place-content-center text-muted lg:h-64">Not measured yet</p>
            )}
          </div>
        ))}
      </div>
      {listed.length > 0 && (
        <ScrollingTable label="Each electrode">
          <thead>
            <tr>
              <th className="w-20">Electrode</th>
              {series.map(({ kind }) => (
                <Fragment key={kind.label}>
                  <th className="w-28 text-right max-md:hidden">{kind.label} at first</th>
                  <th className="w-24 text-right max-md:hidden">Latest</th>
                </Fragment>
              ))}
              <th className="md:pl-8!">Change</th>
            </tr>
          </thead>
          <tbody className="align-top">
            {listed.map(({ name, at, concerns }) => (
              <tr key={name}>
                <th scope="row" className="whitespace-nowrap">
                  <button
                    type="button"
                    aria-pressed={at === selected}
                    title="Show in the charts"
                    className="link aria-pressed:font-medium aria-pressed:text-accent"
                    onClick={() => select(at === selected ? undefined : name)}
                  >
                    {name}
                  </button>
                </th>
                {series.flatMap(({ kind, trends }) =>
                  (["baseline", "latest"] as const).map((which) => (
                    <td key={kind.label + which} className="whitespace-nowrap text-right max-md:hidden">
                      {trends[at] ? kind.format(trends[at][which]) : "–"}
                    </td>
                  )),
                )}
                <td className="md:pl-8!">
                  {concerns.length === 0 && <span className="text-muted">None marked</span>}
                  {concerns.map((concern) => (
                    <p key={concern} className="flex gap-2 text-warning">
                      <TriangleAlert className="mt-0.75" />
                      {concern}
                    </p>
                  ))}
                </td>
              </tr>
            ))}
          </tbody>
        </ScrollingTable>
      )}
      <Button variant="ghost" aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
        {showsAll ? "Show fewer" : `Show all ${formatCount(electrodes.length, "electrode")}`}
      </Button>
    </section>
  );
}
