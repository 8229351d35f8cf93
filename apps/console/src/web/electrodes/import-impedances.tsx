import { formatCount, messageOf } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { Upload } from "lucide-react";
import { useRef, useState } from "react";
import { toast } from "sonner";
import { useRoleReason } from "../api/access.ts";
import { readAsBase64 } from "../api/files.ts";
import { api, queryClient, trpc } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { utcMsOfReading } from "../ui/moment.ts";
import { Notice } from "../ui/states.tsx";
import { guessDate } from "./file-date.ts";

/** Four times the table of 1,024 channels, and within what one request may carry. */
const MAX_FILE_BYTES = 300_000;

export const reloadHistory = () => queryClient.invalidateQueries(trpc.electrodes.pathFilter());

interface Chosen {
  key: string;
  file: File;
  problem?: string;
}

async function importFile(subject: string, file: File, local: string) {
  if (file.size > MAX_FILE_BYTES)
    throw new Error("This is too large for an impedance table: choose the CSV that the test saved.");
  const base64 = await readAsBase64(file);
  return api.electrodes.importCsv.mutate({
    subject,
    name: file.name,
    base64,
    measuredAt: new Date(utcMsOfReading(local)).toISOString(),
  });
}

/** Imports several files at once, each with its date. Those that are refused stay in the dialog with the reason. */
export function ImportImpedances({ subject }: { subject: string }) {
  const input = useRef<HTMLInputElement>(null);
  const [chosen, setChosen] = useState<Chosen[]>([]);
  const importAll = useMutation({
    async mutationFn(form: FormData) {
      const refused: Chosen[] = [];
      for (const each of chosen) {
        await importFile(subject, each.file, String(form.get(each.key))).then(
          ({ warnings }) => warnings.map((warning) => toast.warning(`${each.file.name}: ${warning}`)),
          (error: unknown) => refused.push({ ...each, problem: messageOf(error) }),
        );
      }
      if (refused.length < chosen.length)
        toast.success(`Imported ${formatCount(chosen.length - refused.length, "test")}`);
      setChosen(refused);
    },
    onSettled: reloadHistory,
  });
  const close = () => setChosen([]);

  return (
    <>
      <Button icon={Upload} disabledReason={useRoleReason("operator")} onClick={() => input.current?.click()}>
        Import impedances…
      </Button>
      <input
        ref={input}
        type="file"
        accept=".csv,.txt,.tsv"
        multiple
        hidden
        onChange={({ target }) => {
          setChosen(Array.from(target.files ?? [], (file, at) => ({ key: `date-${at}`, file })));
          target.value = "";
        }}
      />
      {chosen.length > 0 && (
        <Dialog
          title={`Import impedances of ${subject}`}
          description="These files do not say when they were measured: check each date."
          onClose={close}
          onSubmit={importAll.mutate}
          footer={
            <>
              <Button onClick={close}>Cancel</Button>
              <Button type="submit" variant="primary" busy={importAll.isPending}>
                Import {formatCount(chosen.length, "file")}
              </Button>
            </>
          }
        >
          {chosen.map(({ key, file, problem }) => {
            const { local, from } = guessDate(file);
            return (
              <div key={key} className="space-y-1.5">
                <label className="flex items-center gap-3">
                  <span className="wrap-anywhere min-w-0 grow">
                    {file.name}
                    <span className="block text-muted text-xs">Dated by {from}</span>
                  </span>
                  <input
                    name={key}
                    type="datetime-local"
                    required
                    max="9999-12-31T23:59"
                    defaultValue={local}
                    className="field shrink-0"
                  />
                </label>
                {problem && <Notice level="fault">{problem}</Notice>}
              </div>
            );
          })}
        </Dialog>
      )}
    </>
  );
}
