import { Dialog } from "../../ui/dialog.tsx";
import { Kbd } from "../../ui/keys.tsx";

const SECTIONS: Record<string, [action: string, keys: string[]][]> = {
  Traces: [
    ["Larger or smaller signals", ["+", "-", "Ctrl wheel"]],
    ["Shorter or longer window", [",", ".", "Shift wheel"]],
    ["Fewer or more plots", ["[", "]"]],
    ["Dense view", ["D"]],
    ["Scroll through channels", ["PgUp", "PgDn", "wheel"]],
  ],
  Channels: [
    ["Select", ["↑", "↓", "Home", "End", "click"]],
    ["Select several", ["Shift ↑↓", "Ctrl click", "Ctrl A"]],
    ["Enable or disable", ["Space"]],
    ["Rename", ["F2", "double click"]],
    ["Reorder", ["Alt ↑↓", "drag a name"]],
  ],
  Time: [
    ["Pause or resume", ["P"]],
    ["Look back or forward", ["←", "→"]],
    ["Read values", ["Shift ←→", "point"]],
    ["Add a marker while recording", ["M"]],
  ],
  Tools: [
    ["Spike scope", ["S"]],
    ["Probe map", ["B"]],
    ["Listen", ["L"]],
    ["This sheet", ["?"]],
  ],
};

export function HelpSheet({ onClose }: { onClose(): void }) {
  return (
    <Dialog title="Keys and mouse" wide onClose={onClose}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: on a small screen the sheet scrolls, also by keyboard */}
      <div tabIndex={0} className="grid gap-x-10 gap-y-5 outline-none sm:grid-cols-2">
        {Object.entries(SECTIONS).map(([title, rows]) => (
          <section key={title}>
            <h3 className="mb-1.5 border-b pb-1.5 font-medium text-muted text-xs">{title}</h3>
            <dl>
              {rows.map(([action, keys]) => (
                <div key={action} className="flex items-center justify-between gap-3 py-1">
                  <dt>{action}</dt>
                  <dd className="flex gap-1 whitespace-nowrap">
                    {keys.map((key) => (
                      <Kbd key={key}>{key}</Kbd>
                    ))}
                  </dd>
                </div>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
