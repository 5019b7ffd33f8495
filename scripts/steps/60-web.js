import { bundlePage } from "../bundle.js";

export const inputs = ["src/web", "scripts/bundle.js"];
export const outputs = ["dist/web/index.html", "dist/web/assets/page/main.js"];

export function run() {
  return bundlePage("page", "src/web/index.html", {
    entryPoints: ["src/web/main.tsx", "src/web/style.css", "src/web/icon.svg"],
    loader: { ".svg": "copy" },
    external: ["/assets/*"],
  });
}
