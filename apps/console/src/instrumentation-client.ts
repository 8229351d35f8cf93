// Next runs this before any page's code.
import { config } from "zod";

// Else zod tries `new Function`, which the content security policy refuses and reports.
config({ jitless: true });
