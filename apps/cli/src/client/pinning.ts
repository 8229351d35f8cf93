// Loaded only for a console that is pinned, and without the rest of the agent.
export { fetchAuthority, requestConsole } from "@rigdeck/rig-agent";
