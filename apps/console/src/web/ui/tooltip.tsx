import { Tooltip as Radix } from "radix-ui";
import { type ReactElement, type ReactNode, useState } from "react";

interface TooltipProps {
  /** With none, the child stays mounted and nothing opens. */
  content: ReactNode;
  /** Also opens on a click or tap, which is all that a touch screen has. */
  openOnClick?: boolean;
  children: ReactElement;
}

export function Tooltip({ content, openOnClick, children }: TooltipProps) {
  const [open, setOpen] = useState(false);
  return (
    <Radix.Root open={open && Boolean(content)} onOpenChange={setOpen} disableHoverableContent>
      <Radix.Trigger
        asChild
        onClick={(event) => {
          if (!openOnClick) return;
          event.preventDefault();
          setOpen(true);
        }}
      >
        {children}
      </Radix.Trigger>
      <Radix.Portal>
        <Radix.Content
          sideOffset={6}
          collisionPadding={8}
          className="z-60 max-w-72 rounded-md bg-ink px-2 py-1 text-page text-xs"
        >
          {content}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

/** A control is disabled only by giving the reason. It stays focusable, so that the reason can be read. */
export interface Disableable {
  disabledReason?: string | undefined;
}

export function WithReason({ reason, children }: { reason: string | undefined; children: ReactElement }) {
  return (
    <Tooltip content={reason} openOnClick={Boolean(reason)}>
      {children}
    </Tooltip>
  );
}
