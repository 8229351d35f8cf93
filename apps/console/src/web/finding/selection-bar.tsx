import { formatCount, MAX_EDITED_AT_ONCE } from "@rigdeck/protocol";
import { useMutation } from "@tanstack/react-query";
import { Pencil, X } from "lucide-react";
import { useState } from "react";
import { useRoleReason } from "../api/access.ts";
import { api } from "../api/trpc.ts";
import { DescribeManyDialog } from "../describing/describe-many-dialog.tsx";
import { Button, IconButton } from "../ui/button.tsx";
import type { Ticks } from "../ui/ticks.ts";
import type { Filters } from "./use-listing.ts";

const TOO_MANY = `Up to ${formatCount(MAX_EDITED_AT_ONCE, "session")} can be changed at once: narrow the list.`;

interface SelectionBarProps {
  ticks: Ticks<string>;
  filters: Filters;
  /** Of all that match, on any page. */
  count: number;
}

export function SelectionBar({ ticks, filters, count }: SelectionBarProps) {
  const [describing, setDescribing] = useState(false);
  const roleReason = useRoleReason("operator");
  const ids = ticks.all;
  const selectAll = useMutation({
    mutationFn: () => api.sessions.list.query({ ...filters, limit: MAX_EDITED_AT_ONCE }),
    onSuccess: ({ sessions }) => ticks.bind(...sessions.map(({ id }) => id)).onChange(true),
  });
  return (
    <section
      aria-label="Selected sessions"
      className="floating sticky bottom-3 z-30! mx-auto mt-auto flex flex-wrap items-center justify-center gap-1.5 p-1.5 pl-3"
    >
      <span className="mr-1.5 font-medium tabular-nums">{ids.length} selected</span>
      {count > ids.length && (
        <Button
          variant="ghost"
          busy={selectAll.isPending}
          disabledReason={count > MAX_EDITED_AT_ONCE ? TOO_MANY : undefined}
          onClick={() => selectAll.mutate()}
        >
          Select all {count.toLocaleString("en-US")}
        </Button>
      )}
      <Button
        icon={Pencil}
        disabledReason={roleReason ?? (ids.length > MAX_EDITED_AT_ONCE ? TOO_MANY : undefined)}
        onClick={() => setDescribing(true)}
      >
        Describe
      </Button>
      <IconButton icon={X} label="Clear the selection" onClick={ticks.clear} />
      {describing && (
        <DescribeManyDialog ids={ids} onSaved={ticks.clear} onClose={() => setDescribing(false)} />
      )}
    </section>
  );
}
