import { clsx } from "clsx";
import { Search } from "lucide-react";

interface SearchFieldProps {
  label: string;
  value: string;
  onChange(value: string): void;
  className?: string;
}

export function SearchField({ label, value, onChange, className }: SearchFieldProps) {
  return (
    <span className={clsx("relative inline-flex items-center", className)}>
      <Search className="pointer-events-none absolute left-2 text-muted" />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        maxLength={200}
        value={value}
        onChange={({ target }) => onChange(target.value)}
        className="field w-full pl-7"
      />
    </span>
  );
}
