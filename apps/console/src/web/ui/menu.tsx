import type { LucideIcon } from "lucide-react";
import { DropdownMenu as Radix } from "radix-ui";
import type { ReactElement, ReactNode } from "react";
import type { Disableable } from "./tooltip.tsx";

export function Menu({ trigger, children }: { trigger: ReactElement; children: ReactNode }) {
  return (
    <Radix.Root modal={false}>
      <Radix.Trigger asChild>{trigger}</Radix.Trigger>
      <Radix.Portal>
        <Radix.Content
          align="end"
          sideOffset={4}
          collisionPadding={8}
          className="floating min-w-44 max-w-72 p-1"
        >
          {children}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

interface MenuItemProps extends Disableable {
  icon?: LucideIcon;
  onSelect(): void;
  children: ReactNode;
}

export function MenuItem({ icon: Icon, onSelect, disabledReason, children }: MenuItemProps) {
  return (
    <Radix.Item
      disabled={Boolean(disabledReason)}
      onSelect={onSelect}
      className="flex cursor-default gap-2 rounded px-2 py-1 outline-none data-highlighted:bg-line data-disabled:text-muted"
    >
      {Icon && <Icon className="mt-0.75 text-muted" />}
      <span>
        {children}
        {disabledReason && <span className="block text-2xs">{disabledReason}</span>}
      </span>
    </Radix.Item>
  );
}

export function MenuSeparator() {
  return <Radix.Separator className="-mx-1 my-1 border-t" />;
}
