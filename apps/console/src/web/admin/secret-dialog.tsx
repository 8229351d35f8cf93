import { Button } from "../ui/button.tsx";
import { Command } from "../ui/copy.tsx";
import { Dialog } from "../ui/dialog.tsx";

export interface Secret {
  title: string;
  description: string;
  what: string;
  text: string;
}

/** Shows a link or a token the one time that the console tells it. */
export function SecretDialog({ what, text, ...dialog }: Secret & { onClose(): void }) {
  return (
    <Dialog {...dialog} footer={<Button onClick={dialog.onClose}>Done</Button>}>
      <Command what={what}>{text}</Command>
      <p className="text-muted text-xs">Copy it now: it cannot be shown again.</p>
    </Dialog>
  );
}
