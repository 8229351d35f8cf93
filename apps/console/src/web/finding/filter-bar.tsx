import { SessionStatus } from "@rigdeck/protocol";
import { clsx } from "clsx";
import { ListFilter, X } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { useChoices } from "../describing/queries.ts";
import { VERDICT_OPTIONS } from "../describing/verdicts.tsx";
import { Button } from "../ui/button.tsx";
import { SearchField } from "../ui/search-field.tsx";
import { type Option, Select } from "../ui/select.tsx";
import { QUALITY_OPTIONS } from "./quality-badge.tsx";
import { ChannelsFilter, DateFilter, LengthFilter } from "./range-filters.tsx";
import type { Filters, Listing } from "./use-listing.ts";

const TYPING_PAUSE_MS = 150;

const STATUS_OPTIONS = SessionStatus.options.map((value) => ({
  value,
  label: value[0]!.toUpperCase() + value.slice(1),
}));

/** Shows each key at once, and changes the address when the typing pauses. */
function Search({ query, onChange }: { query: string; onChange(query: string): void }) {
  const [draft, setDraft] = useState(query);
  const sent = useRef(query);
  const pause = useRef<ReturnType<typeof setTimeout>>(undefined);
  useEffect(() => {
    if (query !== sent.current) setDraft(query);
    sent.current = query;
  }, [query]);
  useEffect(() => () => clearTimeout(pause.current), []);
  function type(text: string) {
    setDraft(text);
    clearTimeout(pause.current);
    pause.current = setTimeout(() => {
      sent.current = text;
      onChange(text);
    }, TYPING_PAUSE_MS);
  }
  return (
    <SearchField label="Search sessions" value={draft} onChange={type} className="w-48 grow sm:max-w-sm" />
  );
}

export function FilterBar({ listing }: { listing: Listing }) {
  const { filters, change } = listing;
  const choices = useChoices();
  const [openOnPhone, setOpenOnPhone] = useState(false);
  const { query = "", ...narrowing } = filters;
  const count = Object.keys(narrowing).length;

  const choice = (key: keyof Filters, label: string, options: readonly (string | Option<string>)[]) => {
    const value = filters[key] ?? "";
    const listed = options.map((each) => (typeof each === "string" ? { value: each, label: each } : each));
    return (
      <Select
        label={label}
        value={value}
        options={[{ value: "", label: value ? `Any ${key}` : label }, ...listed]}
        onChange={(chosen) => change({ [key]: chosen })}
        className={clsx(
          "sm:max-w-44 [&_option]:text-ink sm:[&_select]:field-sizing-content",
          value ? "[&_select]:border-accent [&_select]:text-accent" : "[&_select]:text-muted",
        )}
      />
    );
  };

  return (
    <search className="flex flex-wrap gap-1.5">
      <Search query={query} onChange={listing.setQuery} />
      <Button
        icon={ListFilter}
        aria-expanded={openOnPhone}
        onClick={() => setOpenOnPhone(!openOnPhone)}
        className="sm:hidden"
      >
        Filters{count > 0 && ` (${count})`}
      </Button>
      <div className={clsx("w-full grid-cols-2 gap-1.5 sm:contents", openOnPhone ? "grid" : "hidden")}>
        {choice("rig", "Rig", choices.rigs)}
        {choice("subject", "Subject", choices.subjects)}
        {choice("project", "Project", choices.projects)}
        {choice("tag", "Tag", choices.tags)}
        <DateFilter {...listing} />
        <LengthFilter {...listing} />
        <ChannelsFilter {...listing} />
        {choice("status", "Status", STATUS_OPTIONS)}
        {choice("quality", "Quality", QUALITY_OPTIONS)}
        {choice("verdict", "Verdict", VERDICT_OPTIONS)}
        {(count > 0 || query) && (
          <Button variant="ghost" icon={X} onClick={listing.clear}>
            Clear
          </Button>
        )}
      </div>
    </search>
  );
}
