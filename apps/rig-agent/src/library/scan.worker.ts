import { Scanner } from "@rigdeck/formats";
import { serve } from "../threads/thread.ts";

serve(() => new Scanner());
