import { formatBytes, formatCount } from "@rigdeck/protocol";
import { useQuery } from "@tanstack/react-query";
import { Code, Download, FileOutput } from "lucide-react";
import { useState } from "react";
import type { SessionDetail } from "../../server/catalog/queries.ts";
import { sessionFileUrl, sessionZipUrl } from "../../server/fetch/addresses.ts";
import { type Answers, trpc } from "../api/trpc.ts";
import { Button } from "../ui/button.tsx";
import { CopyButton } from "../ui/copy.tsx";
import { ErrorState, LoadingState, Notice } from "../ui/states.tsx";
import { ScrollingTable } from "../ui/table-card.tsx";
import { download } from "./download.ts";
import { ExportDialog } from "./export-dialog.tsx";
import { ExportList } from "./export-list.tsx";
import { SnippetDialog } from "./snippet-dialog.tsx";

/** A night has hundreds of files. */
const FILES_AT_FIRST = 12;

type File = Answers["files"]["list"]["files"][number];

function FileRow({ id, file: { path, bytes, sha256, reachable } }: { id: string; file: File }) {
  return (
    <tr>
      <th scope="row">
        {reachable ? (
          <a href={sessionFileUrl(id, path)} download className="link flex w-fit items-center gap-1.5">
            <Download className="text-muted" />
            {path}
          </a>
        ) : (
          path
        )}
      </th>
      <td className="text-right">{formatBytes(bytes)}</td>
      <td className="py-1! pl-8! text-muted">
        {sha256 ? (
          <span className="flex items-center gap-1">
            <code className="text-xs">{sha256}</code>
            <CopyButton what={`the checksum of ${path}`} text={sha256} />
          </span>
        ) : (
          "–"
        )}
      </td>
    </tr>
  );
}

function FileTable({ id, files }: { id: string; files: File[] }) {
  const [shown, setShown] = useState(FILES_AT_FIRST);
  return (
    <>
      <ScrollingTable label="Files">
        <thead>
          <tr>
            <th>Name</th>
            <th className="text-right">Size</th>
            <th className="pl-8!">SHA-256 when written</th>
          </tr>
        </thead>
        <tbody className="whitespace-nowrap">
          {files.slice(0, shown).map((file) => (
            <FileRow key={file.path} id={id} file={file} />
          ))}
        </tbody>
      </ScrollingTable>
      {files.length > shown && (
        <Button variant="ghost" onClick={() => setShown(shown + 1000)}>
          Show {formatCount(Math.min(1000, files.length - shown), "more file")}
        </Button>
      )}
    </>
  );
}

/** The ways to get at an entry's data. */
export function FetchPanel({ session }: { session: SessionDetail }) {
  const { id, status } = session;
  const [dialog, setDialog] = useState<"export" | "code">();
  const { data, error, refetch } = useQuery(
    trpc.files.list.queryOptions(
      { id },
      // Until it has seen the end, and until all is within reach.
      {
        refetchInterval: ({ state }) =>
          (!state.data || state.data.problem !== null || state.data.isGrowing) && 3000,
      },
    ),
  );
  if (status === "missed") return null;
  if (!data) {
    return error ? (
      <ErrorState title="The files did not load" error={error} onRetry={refetch} />
    ) : (
      <LoadingState label="Looking for the files…" />
    );
  }
  const { files, problem } = data;
  const close = () => setDialog(undefined);
  const emptyReason = session.samples === 0 ? "It has no samples." : undefined;
  const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  return (
    <div className="space-y-2 pt-1">
      <div className="flex flex-wrap items-center gap-2">
        <h2 className="grow font-semibold">
          Files <span className="ml-1 font-normal text-muted">{files.length}</span>
        </h2>
        <Button icon={Code} disabledReason={emptyReason} onClick={() => setDialog("code")}>
          Open in code
        </Button>
        <Button
          icon={FileOutput}
          disabledReason={emptyReason ?? problem ?? undefined}
          onClick={() => setDialog("export")}
        >
          Export
        </Button>
        <Button
          icon={Download}
          disabledReason={problem ?? undefined}
          onClick={() => download(sessionZipUrl(id))}
        >
          Download all ({formatBytes(bytes)})
        </Button>
      </div>
      {problem && <Notice level="warning">{problem}</Notice>}
      <ExportList sessionId={id} />
      {dialog === "export" && <ExportDialog session={session} onClose={close} />}
      {dialog === "code" && (
        <SnippetDialog session={session} paths={files.map(({ path }) => path)} onClose={close} />
      )}
      {files.length > 0 && <FileTable id={id} files={files} />}
    </div>
  );
}
