import { type Answers, queryClient, trpc } from "../api/trpc.ts";

export type Folder = Answers["folders"]["list"][number];

export const reloadFolders = () => queryClient.invalidateQueries(trpc.folders.list.queryFilter());

export const OWN_COMPUTER = "The console's computer";
