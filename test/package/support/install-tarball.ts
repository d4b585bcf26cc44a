import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../docs/support/markdown.ts";
import { createProject, install, npm } from "./project.ts";

/** Packs the build and installs it in a new project, once for all the package tests. */
export default function setup({ provide }) {
  const project = createProject();
  npm(ROOT, "pack", "--ignore-scripts", "--pack-destination", project);
  const tarball = readdirSync(project).find((name) => name.endsWith(".tgz"));
  install(project, `./${tarball}`);
  provide("project", project);
  provide("tarball", join(project, tarball));
  return () => rmSync(project, { recursive: true, force: true });
}
