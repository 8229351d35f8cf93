/** Where the console tells whoever runs it about trouble that no request is there to hear of. */
export type Log = (message: string) => void;
