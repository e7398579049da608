export { PageNotFound as default } from "../../_shell/dead-ends.tsx";
