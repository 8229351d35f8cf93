import { formatBytes, formatCount } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { ArrowDownNarrowWide, Ellipsis, Trash2, Upload } from "lucide-react";
import { useRef } from "react";
import { toast } from "sonner";
import { readAsBase64 } from "../../api/files.ts";
import { api } from "../../api/trpc.ts";
import { Button } from "../../ui/button.tsx";
import { Menu, MenuItem, MenuSeparator } from "../../ui/menu.tsx";
import type { PartProps } from "../use-instrument.ts";

/** Far above any probe of 256 sites; it keeps a recording picked by mistake from being read. */
const MAX_FILE_BYTES = 2e6;

export function ProbeMenu({ instrument: { rig, edits, byDepth, choose } }: PartProps) {
  const picker = useRef<HTMLInputElement>(null);
  const noProbe = rig.detail.settings.probe.length === 0 ? "No probe file has been imported." : undefined;
  const importing = useMutation({
    async mutationFn(file: File) {
      if (file.size > MAX_FILE_BYTES) {
        throw new Error(
          `${file.name} has ${formatBytes(file.size)}, too much for a probe file: choose its JSON or CSV.`,
        );
      }
      const probe = await api.probes.read.mutate({ rig: rig.name, base64: await readAsBase64(file) });
      if (!(await edits.change({ probe }))) return;
      choose({ byDepth: true });
      toast(`Imported ${formatCount(probe.length, "site")}. The traces now follow their depth.`);
    },
  });

  return (
    <>
      <input
        ref={picker}
        type="file"
        aria-label="Probe file"
        accept=".json,.csv,.tsv,.txt"
        hidden
        onChange={({ target }) => {
          if (target.files?.[0]) importing.mutate(target.files[0]);
          target.value = "";
        }}
      />
      <Menu
        trigger={
          <Button variant="ghost" icon={Ellipsis} aria-label="Probe options" busy={importing.isPending} />
        }
      >
        <MenuItem icon={Upload} disabledReason={rig.controlReason} onSelect={() => picker.current?.click()}>
          Import a probe file…
          <span className="block text-2xs text-muted">probeinterface JSON, or CSV of channel, x and y</span>
        </MenuItem>
        <MenuItem
          icon={ArrowDownNarrowWide}
          disabledReason={noProbe}
          onSelect={() => choose({ byDepth: !byDepth })}
        >
          {byDepth ? "Stop ordering traces by depth" : "Order traces by depth"}
        </MenuItem>
        <MenuSeparator />
        <MenuItem
          icon={Trash2}
          disabledReason={rig.controlReason ?? noProbe}
          onSelect={() => edits.change({ probe: [] })}
        >
          Remove the probe
        </MenuItem>
      </Menu>
    </>
  );
}
