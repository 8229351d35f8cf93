"use client";

import { ErrorState } from "../../web/ui/states.tsx";

export default function PageFailure({ error }: { error: Error }) {
  return (
    <ErrorState
      title="This page failed. No recording is affected."
      error={error}
      onRetry={() => location.reload()}
    />
  );
}
