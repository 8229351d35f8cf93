import type { ReactNode } from "react";
import { ErrorState, LoadingState } from "../ui/states.tsx";

interface LoadedProps<Data> {
  /** Like "people". */
  what: string;
  query: { data: Data | undefined; error: { message: string } | null; refetch(): unknown };
  children(data: Data): ReactNode;
}

/** A query's answer, or else why there is none. */
export function Loaded<Data>({ what, query: { data, error, refetch }, children }: LoadedProps<Data>) {
  if (data !== undefined) return children(data);
  if (error) return <ErrorState title={`The ${what} did not load`} error={error} onRetry={refetch} />;
  return <LoadingState label={`Loading the ${what}…`} />;
}
