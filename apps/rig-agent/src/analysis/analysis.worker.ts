import { serve } from "../threads/thread.ts";
import { AnalysisHost, type AnalysisNotice } from "./analysis-host.ts";

serve<AnalysisNotice>((notify) => new AnalysisHost(notify));
