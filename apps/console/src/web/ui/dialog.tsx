import { clsx } from "clsx";
import { X } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { type ReactNode, useState } from "react";
import { Button } from "./button.tsx";

interface DialogProps {
  title: string;
  description?: ReactNode;
  onClose(): void;
  /** Called on Enter and by a footer button of `type="submit"`. */
  onSubmit?(form: FormData): void;
  footer?: ReactNode;
  wide?: boolean;
  children?: ReactNode;
}

/** Open for as long as it is mounted, so that its state starts afresh each time. */
export function Dialog({ title, description, onClose, onSubmit, footer, wide, children }: DialogProps) {
  const [opener] = useState(() => document.activeElement);
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 bg-black/45" />
        <Radix.Content
          {...(description ? {} : { "aria-describedby": undefined })}
          onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
          className={clsx(
            "floating fixed inset-x-3 top-[8dvh] mx-auto bg-panel outline-none",
            wide ? "max-w-3xl" : "max-w-md",
          )}
        >
          <form
            className="flex max-h-[84dvh] flex-col"
            onSubmit={(event) => {
              event.preventDefault();
              event.stopPropagation();
              onSubmit?.(new FormData(event.currentTarget));
            }}
          >
            <div className="space-y-1 p-4 pr-12">
              <Radix.Title className="wrap-anywhere font-semibold text-[15px]">{title}</Radix.Title>
              {description && <Radix.Description className="text-muted">{description}</Radix.Description>}
            </div>
            {children && <div className="-mt-1 space-y-3 overflow-y-auto px-4 pt-1 pb-4">{children}</div>}
            {footer && <div className="flex flex-wrap justify-end gap-2 border-t px-4 py-3">{footer}</div>}
          </form>
          <Button
            variant="ghost"
            icon={X}
            aria-label="Close"
            onClick={onClose}
            className="absolute top-3 right-3"
          />
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
