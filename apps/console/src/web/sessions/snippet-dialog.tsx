import { useState } from "react";
import type { SessionDetail } from "../../server/catalog/queries.ts";
import { CopyButton } from "../ui/copy.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Segmented } from "../ui/segmented.tsx";
import { matlabSnippet, pythonSnippet } from "./snippets.ts";

const LANGUAGES = [
  { value: "Python", label: "Python" },
  { value: "MATLAB", label: "MATLAB" },
] as const;

interface Props {
  session: SessionDetail;
  /** Of an old recording, whose files its entry does not list. */
  paths: string[];
  onClose(): void;
}

export function SnippetDialog({ session, paths, onClose }: Props) {
  const [language, setLanguage] = useState<"Python" | "MATLAB">("Python");
  const recording =
    session.kind === "session" ? session.recordings.find(({ samples }) => samples > 0) : undefined;
  const facts = {
    ...session,
    recording: recording && session.kind === "session" ? session.recordings.indexOf(recording) + 1 : 1,
    origin: location.origin,
    folder: session.copies[0]?.folder ?? session.path,
    paths: recording?.files.map(({ path }) => path) ?? paths,
  };
  const code = language === "Python" ? pythonSnippet(facts) : matlabSnippet(facts);
  return (
    <Dialog
      wide
      title="Open in code"
      description={
        <>
          To fetch from the console, it needs a token in the variable <code>RIGDECK_TOKEN</code>. A viewer's
          will do.
        </>
      }
      onClose={onClose}
    >
      <div className="space-y-2">
        <div className="flex items-center justify-between">
          <Segmented label="Language" value={language} options={LANGUAGES} onChange={setLanguage} />
          <CopyButton what={`the ${language} code`} text={code} />
        </div>
        <pre className="wrap-anywhere select-all whitespace-pre-wrap rounded-md border bg-page p-3 text-xs">
          {code}
        </pre>
      </div>
    </Dialog>
  );
}
