"use client";

import { useQuery } from "@tanstack/react-query";
import { FolderPlus, FolderSearch } from "lucide-react";
import { useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { trpc } from "../api/trpc.ts";
import { Page } from "../shell/page.tsx";
import { Button } from "../ui/button.tsx";
import { EmptyState, ErrorState, LoadingState } from "../ui/states.tsx";
import { AddFolderDialog } from "./add-folder-dialog.tsx";
import { FolderRow } from "./folder-row.tsx";

export function FoldersPage() {
  const {
    data: folders,
    error,
    refetch,
  } = useQuery(
    trpc.folders.list.queryOptions(undefined, {
      refetchInterval: ({ state }) => (state.data?.some(({ progress }) => progress) ? 400 : 5000),
    }),
  );
  const [adding, setAdding] = useState(false);
  const add = (
    <Button icon={FolderPlus} disabledReason={useRoleReason("admin")} onClick={() => setAdding(true)}>
      Index a folder
    </Button>
  );
  return (
    <Page title="Indexed folders" actions={add}>
      {!folders &&
        (error ? (
          <ErrorState title="The folders did not load" error={error} onRetry={refetch} />
        ) : (
          <LoadingState label="Loading the folders…" />
        ))}
      {folders?.length === 0 && (
        <EmptyState icon={FolderSearch} title="No folder is indexed yet">
          Name the folders that hold your lab's earlier Intan files, on this computer or on a rig's, and they
          can be found, viewed and exported like new sessions. Indexing only reads.
        </EmptyState>
      )}
      {folders?.[0] && (
        <ul className={`card divide-y ${error ? "stale" : ""}`}>
          {folders.map((folder) => (
            <FolderRow key={folder.id} folder={folder} />
          ))}
        </ul>
      )}
      {adding && <AddFolderDialog onClose={() => setAdding(false)} />}
    </Page>
  );
}
