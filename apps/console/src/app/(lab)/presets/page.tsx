export { PresetsPage as default } from "../../../web/presets/presets-page.tsx";
