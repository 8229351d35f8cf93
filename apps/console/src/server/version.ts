import { version } from "../../../../package.json";

export const CONSOLE_VERSION: string = version;
