import { bundlePage } from "../bundle.js";

// It is slow to bundle, so it depends on as little of the page as it can.
export const inputs = [
  "src/web/graphiql",
  "src/web/client/key.ts",
  "src/web/client/socket.ts",
  "scripts/bundle.js",
];
export const packages = [
  "esbuild",
  "graphiql",
  "@graphiql/toolkit",
  "graphql",
  "graphql-ws",
  "monaco-editor",
  "monaco-graphql",
  "react",
  "react-dom",
];
export const outputs = ["dist/web/graphiql.html", "dist/web/assets/graphiql/main.js"];

export function run() {
  return bundlePage("graphiql", "src/web/graphiql/graphiql.html", {
    entryPoints: {
      main: "src/web/graphiql/main.tsx",
      "editor.worker": "monaco-editor/editor/editor.worker.js",
      "json.worker": "monaco-editor/languages/features/json/json.worker.js",
      "graphql.worker": "monaco-graphql/esm/graphql.worker.js",
    },
    splitting: true,
    loader: { ".ttf": "file" },
  });
}
