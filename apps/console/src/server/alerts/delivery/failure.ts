import { RigdeckError } from "@rigdeck/protocol";

/** How long a destination has to take a note. */
export const SEND_DEADLINE_MS = 20_000;

/** The destination turned down this note in particular, and may well take the next. */
export const NOTE_REFUSED = "note-refused";

/** Its message is shown and stored, so it is made of our own words and never of a secret. */
export const deliveryFailure = (message: string, isAboutNote = false) =>
  new RigdeckError(isAboutNote ? NOTE_REFUSED : "delivery-failed", message);
