import { Copy } from "lucide-react";
import { toast } from "sonner";
import { IconButton } from "./button.tsx";

async function copy(text: string) {
  try {
    await navigator.clipboard.writeText(text);
    toast("Copied");
  } catch {
    toast.error("This browser allows copying only over HTTPS: select the text and copy it by hand.");
  }
}

export function CopyButton({ what, text }: { what: string; text: string }) {
  return <IconButton icon={Copy} label={`Copy ${what}`} onClick={() => copy(text)} />;
}

/** A line to paste, by default into a terminal. */
export function Command({ what = "the command", children }: { what?: string; children: string }) {
  return (
    <div className="flex items-start gap-2 rounded-md border bg-page p-1 pl-3 text-left text-ink">
      <code className="min-w-0 grow select-all break-all py-1.5 text-xs">{children}</code>
      <CopyButton what={what} text={children} />
    </div>
  );
}
