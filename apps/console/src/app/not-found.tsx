export { NotFoundPage as default } from "../web/shell/not-found-page.tsx";
