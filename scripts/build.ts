import { mkdirSync } from "node:fs";
import { buildBundles } from "./build-bundles.ts";
import { buildKernel, KERNELS } from "./build-kernels.ts";
import { buildLoader, loaderLicence } from "./build-loader.ts";
import { buildTypes } from "./build-types.ts";
import { replaceFolder } from "./files.ts";

mkdirSync("build", { recursive: true });
await Promise.all([...KERNELS.map(buildKernel), buildLoader()]);
const [bundles, types] = await Promise.all([buildBundles(), buildTypes()]);
replaceFolder("dist", new Map([...bundles, ...types, ...loaderLicence()]));
