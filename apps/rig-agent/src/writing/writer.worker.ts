import { serve } from "../threads/thread.ts";
import type { WriterNotice } from "./job.ts";
import { WriterHost } from "./writer-host.ts";

serve<WriterNotice>((notify) => new WriterHost(notify));
