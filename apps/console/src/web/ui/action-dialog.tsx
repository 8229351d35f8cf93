import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Button } from "./button.tsx";
import { Dialog } from "./dialog.tsx";
import { Notice } from "./states.tsx";

interface ActionDialogProps {
  title: string;
  description?: ReactNode;
  /** The label of the button that acts. */
  action: string;
  danger?: boolean;
  /** Gets the form's fields. What it throws is shown in place; when it is done, `onClose` follows. */
  onAct(fields: Record<string, string>): Promise<unknown>;
  onClose(): void;
  children?: ReactNode;
}

/** A dialog that asks for one thing to be done. */
export function ActionDialog({ action, danger, onAct, children, ...dialog }: ActionDialogProps) {
  const { mutate, isPending, error } = useMutation({ mutationFn: onAct, meta: { showsOwnError: true } });
  const { onClose } = dialog;
  return (
    <Dialog
      {...dialog}
      onSubmit={(form) =>
        mutate(Object.fromEntries(form) as Record<string, string>, { onSuccess: () => onClose() })
      }
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant={danger ? "danger" : "primary"} busy={isPending}>
            {action}
          </Button>
        </>
      }
    >
      {(children || error) && (
        <>
          {children}
          {error && <Notice level="fault">{error.message}</Notice>}
        </>
      )}
    </Dialog>
  );
}
