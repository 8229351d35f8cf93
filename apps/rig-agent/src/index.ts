export { type Agent, type AgentOptions, startAgent } from "./agent.ts";
export { type BoardChoice, bitFileFor, connectorFor } from "./board/board-choice.ts";
export { type ConsoleRequest, requestConsole } from "./link/console-request.ts";
export { fetchAuthority } from "./link/pin.ts";
export { askLocally } from "./local/local-socket.ts";
export {
  measureElectrodes,
  type RecordOptions,
  recordSession,
  type StandaloneOptions,
} from "./standalone.ts";
