export const DEFAULT_PORT = 4700;

/** Each is a process that computes its own signal. */
export const MAX_DEMO_RIGS = 100;
