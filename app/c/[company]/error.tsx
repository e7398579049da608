"use client";

export { PageFailed as default } from "../../_shell/dead-ends.tsx";
