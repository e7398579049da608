export { PageForbidden as default } from "../../_shell/forbidden.tsx";
