import { clsx } from "clsx";
import { Tabs as Radix } from "radix-ui";
import type { ReactNode } from "react";

interface TabsProps<Value> {
  label: string;
  value: Value;
  onChange(value: NoInfer<Value>): void;
  /** Only the chosen tab's content is mounted. It fills the height that is left, and scrolls. */
  tabs: readonly { value: Value; label: string; content: ReactNode }[];
  /** Shown at the far end of the row of tabs. */
  trailing?: ReactNode;
  className?: string;
}

export function Tabs<Value extends string>(props: TabsProps<Value>) {
  const { label, value, onChange, tabs, trailing, className } = props;
  return (
    <Radix.Root
      value={value}
      onValueChange={(next) => onChange(next as Value)}
      className={clsx("flex min-h-0 min-w-0 flex-col", className)}
    >
      <div className="flex h-10 shrink-0 items-center gap-1 border-b px-1.5">
        <Radix.List aria-label={label} className="flex h-full min-w-0 grow overflow-x-auto">
          {tabs.map((tab) => (
            <Radix.Trigger
              key={tab.value}
              value={tab.value}
              className="relative whitespace-nowrap px-2 font-medium text-muted -outline-offset-4 after:absolute after:inset-x-2 after:bottom-0 after:h-0.5 hover:text-ink aria-selected:text-ink aria-selected:after:bg-ink"
            >
              {tab.label}
            </Radix.Trigger>
          ))}
        </Radix.List>
        {trailing}
      </div>
      {tabs.map((tab) => (
        <Radix.Content
          key={tab.value}
          value={tab.value}
          className="relative min-h-0 grow overflow-y-auto -outline-offset-2"
        >
          {tab.content}
        </Radix.Content>
      ))}
    </Radix.Root>
  );
}
