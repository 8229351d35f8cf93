/** Faults of the link, read at every call so that they can be switched at any time. Unplugging is the emulator's. */
export interface LinkFaults {
  /** Another program holds the board. */
  busy?: boolean;
  accessDenied?: boolean;
  fullSpeed?: boolean;
  doneStaysLow?: boolean;
  /** FrontPanel answers as on an older kind of module. */
  wrongSignature?: boolean;
  /** The module is an XEM6010-LX150. */
  otherModule?: boolean;
  /** How pipe reads fail. */
  read?: "short" | "timeout" | "stall";
}
