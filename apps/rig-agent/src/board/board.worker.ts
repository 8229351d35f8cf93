import { serve } from "../threads/thread.ts";
import { BoardHost, type BoardNotice } from "./board-host.ts";

serve<BoardNotice>((notify) => new BoardHost(notify));
