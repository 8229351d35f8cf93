import { formatCount } from "@rigdeck/protocol";
import {
  ArrowDown,
  ArrowUp,
  ChevronUp,
  ListChecks,
  ListRestart,
  PencilLine,
  Save,
  SaveOff,
} from "lucide-react";
import { Button } from "../../ui/button.tsx";
import { Menu, MenuItem, MenuSeparator } from "../../ui/menu.tsx";
import type { PartProps } from "../use-instrument.ts";
import { familyOf } from "./channel-list.ts";

const BOARD_FAMILIES: Record<string, string> = {
  adc: "all analog inputs",
  digitalIn: "all TTL inputs",
  digitalOut: "all TTL outputs",
};

/** What can be done to the selection, and to the current channel's whole port. */
export function ChannelMenu({ instrument }: PartProps) {
  const { all, current, selected, edits } = instrument;
  const family = all.filter((channel) => familyOf(channel) === familyOf(current));
  const familyName = BOARD_FAMILIES[familyOf(current)] ?? `port ${current.port}`;
  const selectionName = selected.length > 1 ? formatCount(selected.length, "channel") : current.label;
  const enabled = selected.every((channel) => channel.enabled);
  const cannotEnable = edits.whyNot("enabled");
  const cannotMove = edits.whyNot("customOrder");
  const trigger = (
    <Button aria-label={`Edit ${selectionName}`} className="tabular-nums">
      {selectionName}
      <ChevronUp className="text-muted" />
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      <MenuItem
        icon={enabled ? SaveOff : Save}
        disabledReason={cannotEnable}
        onSelect={() => edits.setEnabled(selected, !enabled)}
      >
        {enabled ? "Disable" : "Enable"} {selectionName}
      </MenuItem>
      <MenuItem icon={PencilLine} disabledReason={edits.whyNot("customName")} onSelect={instrument.rename}>
        Rename…
      </MenuItem>
      <MenuItem icon={ArrowUp} disabledReason={cannotMove} onSelect={() => instrument.moveSelected(-1)}>
        Move up
      </MenuItem>
      <MenuItem icon={ArrowDown} disabledReason={cannotMove} onSelect={() => instrument.moveSelected(1)}>
        Move down
      </MenuItem>
      <MenuSeparator />
      <MenuItem icon={ListChecks} onSelect={() => instrument.selectAll(family)}>
        Select {familyName}
      </MenuItem>
      <MenuItem icon={Save} disabledReason={cannotEnable} onSelect={() => edits.setEnabled(family, true)}>
        Enable {familyName}
      </MenuItem>
      <MenuItem icon={SaveOff} disabledReason={cannotEnable} onSelect={() => edits.setEnabled(family, false)}>
        Disable {familyName}
      </MenuItem>
      <MenuItem
        icon={ListRestart}
        disabledReason={cannotMove}
        onSelect={() => edits.set(family, { customOrder: null })}
      >
        Restore the order of {familyName}
      </MenuItem>
    </Menu>
  );
}
