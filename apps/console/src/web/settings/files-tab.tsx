import { formatBytes, Layout } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { Bookmark, Download } from "lucide-react";
import { useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { saveFile } from "../api/files.ts";
import { api } from "../api/trpc.ts";
import { SavePresetDialog } from "../presets/save-preset-dialog.tsx";
import { Button } from "../ui/button.tsx";
import { ChoiceSetting, NumberSetting, SwitchSetting, TextSetting, usePanelRig } from "./fields.tsx";
import { ImportButton } from "./import-settings.tsx";
import { Hint, Row, Section } from "./layout.tsx";

export function FilesTab() {
  const { name, status, detail } = usePanelRig();
  const [savingPreset, setSavingPreset] = useState(false);
  const roleReason = useRoleReason("operator");
  const download = useMutation({
    mutationFn: (format: "isf" | "json") => api.sideFiles.settings.query({ rig: name, format }),
    onSuccess: saveFile,
  });
  const { folder, freeBytes, bytesPerSecond } = status.disk;
  return (
    <>
      <Section title="Saving">
        <ChoiceSetting path="saving.layout" values={Layout.options} />
        {detail.settings.saving.layout === "traditional" && <NumberSetting path="saving.splitMinutes" />}
        <TextSetting path="saving.baseName" emptyMeans={name} />
        <SwitchSetting path="saving.digitalOut" />
        <SwitchSetting path="saving.temperature" />
        {detail.settings.saving.temperature && <Hint>Neo cannot open files that hold temperature.</Hint>}
        <Row label="Disk">
          <span className="tabular-nums">
            {formatBytes(bytesPerSecond * 3600)} an hour,{" "}
            {freeBytes === null ? "unreachable" : `${formatBytes(freeBytes)} free`}
          </span>
        </Row>
        <p className="break-all font-mono text-2xs text-muted">{folder}</p>
      </Section>
      <Section title="Notes in the header">
        <TextSetting path="notes.1" className="w-72" />
        <TextSetting path="notes.2" className="w-72" />
        <TextSetting path="notes.3" className="w-72" />
      </Section>
      <Section title="Import and export">
        <div className="grid grid-cols-2 gap-2">
          <ImportButton />
          <Button icon={Bookmark} disabledReason={roleReason} onClick={() => setSavingPreset(true)}>
            Save as preset…
          </Button>
          <Button icon={Download} onClick={() => download.mutate("isf")}>
            Export .isf
          </Button>
          <Button icon={Download} onClick={() => download.mutate("json")}>
            Export JSON
          </Button>
        </div>
        <Hint>An .isf also opens in the SmartBox's own program. No file or preset turns an output on.</Hint>
      </Section>
      {savingPreset && <SavePresetDialog rig={name} onClose={() => setSavingPreset(false)} />}
    </>
  );
}
