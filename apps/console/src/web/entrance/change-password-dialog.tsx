import { toast } from "sonner";
import { sendTo } from "../api/send.ts";
import { ActionDialog } from "../ui/action-dialog.tsx";
import { LabelledInput } from "../ui/labelled.tsx";
import { confirmed, NewPasswordFields } from "./new-password.tsx";

async function changePassword(fields: Record<string, string>): Promise<void> {
  await sendTo("/api/password", confirmed(fields), "PUT");
  toast("Your password is changed");
}

export function ChangePasswordDialog({ onClose }: { onClose(): void }) {
  return (
    <ActionDialog
      title="Change your password"
      description="Your other browsers will be signed out."
      action="Change password"
      onAct={changePassword}
      onClose={onClose}
    >
      <LabelledInput
        label="Present password"
        name="currentPassword"
        type="password"
        required
        autoComplete="current-password"
      />
      <NewPasswordFields />
    </ActionDialog>
  );
}
