import { applyPatch, compareSettings, formatCount, type RigDetail } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { Upload } from "lucide-react";
import { useRef } from "react";
import { toast } from "sonner";
import { readAsBase64 } from "../api/files.ts";
import { api } from "../api/trpc.ts";
import { useChangeSettings } from "../rig/use-change-settings.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/states.tsx";
import { Differences, whyLocked } from "./differences.tsx";
import { usePanelRig } from "./fields.tsx";

/** Several times the settings of 256 channels, and within what the console takes in one request. */
const MAX_FILE_KIB = 360;

async function previewFile(file: File, { settings }: RigDetail) {
  if (file.size > MAX_FILE_KIB * 1024) {
    throw new Error(
      `${file.name} is larger than ${MAX_FILE_KIB} KiB, so it is no settings file: choose an .isf or JSON file.`,
    );
  }
  const { settings: patch, warnings } = await api.sideFiles.readSettings.mutate({
    base64: await readAsBase64(file),
  });
  return {
    fileName: file.name,
    patch,
    warnings,
    differences: compareSettings(settings, applyPatch(settings, patch)),
  };
}

/** Reads an `.isf` or JSON file, and changes nothing before it has shown what would change. */
export function ImportButton() {
  const { name, status, detail, controlReason } = usePanelRig();
  const { change, beginEdit } = useChangeSettings(name);
  const input = useRef<HTMLInputElement>(null);
  const read = useMutation({ mutationFn: (file: File) => previewFile(file, detail) });
  const preview = read.data;
  const apply = useMutation({
    async mutationFn({ patch, fileName }: NonNullable<typeof preview>) {
      if (await change(patch)) toast.success(`Imported ${fileName}`);
    },
    // After a refusal too: the preview no longer says what would change.
    onSettled: () => read.reset(),
  });

  return (
    <>
      <Button
        icon={Upload}
        busy={read.isPending}
        disabledReason={controlReason}
        onClick={() => input.current?.click()}
      >
        Import…
      </Button>
      <input
        ref={input}
        type="file"
        accept=".isf,.json"
        hidden
        onChange={({ target }) => {
          const file = target.files?.[0];
          target.value = "";
          beginEdit();
          if (file) read.mutate(file);
        }}
      />
      {preview && (
        <Dialog
          wide
          title={`Import ${preview.fileName}`}
          description={`It would change ${formatCount(preview.differences.length, "setting")} of ${name}.`}
          onClose={read.reset}
          onSubmit={() => apply.mutate(preview)}
          footer={
            <>
              <Button onClick={read.reset}>Cancel</Button>
              <Button
                type="submit"
                variant="primary"
                busy={apply.isPending}
                disabledReason={
                  preview.differences.length === 0
                    ? "The rig already has these settings."
                    : whyLocked(preview.differences, status)
                }
              >
                Import
              </Button>
            </>
          }
        >
          {preview.warnings.map((warning) => (
            <Notice key={warning} level="warning">
              {warning}
            </Notice>
          ))}
          {preview.differences.length > 0 && (
            <div className="card">
              <Differences differences={preview.differences} />
            </div>
          )}
        </Dialog>
      )}
    </>
  );
}
