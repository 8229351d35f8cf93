import { SignalReader } from "@rigdeck/formats";
import type { SignalCommand } from "@rigdeck/protocol";
import { serve } from "../threads/thread.ts";

serve(() => ({
  answer: (overviewsFolder: string, name: SignalCommand, input: never) =>
    new SignalReader(overviewsFolder)[name](input),
}));
