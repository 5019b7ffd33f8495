// Uploads a file, solves it, waits for the result, and lists the workspace's jobs. In a built clone:
//
//   node examples/client/generate.js
//   UNCROSS_KEY=$(node bin/uncross.js keys show) npx tsx examples/client/client.ts examples/riverton-feed.zip
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import type { TypedDocumentNode } from "@graphql-typed-document-node/core";
import { print } from "graphql";
import { createClient } from "graphql-sse";
import { FollowDocument, JobsDocument, type JobsQuery, SubmitDocument } from "./generated/operations.js";

const url = process.env.UNCROSS_URL ?? "http://127.0.0.1:4000";
const headers = { authorization: `Bearer ${process.env.UNCROSS_KEY ?? ""}` };
// It sends an operation again if the connection breaks, which an idempotency key makes safe.
const client = createClient({ url: `${url}/graphql`, headers });

/** The answer to a query or a mutation, or the last event of a subscription. */
async function run<Data, Variables extends Record<string, unknown>>(
  document: TypedDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
): Promise<Data> {
  let last: Data | null | undefined;
  for await (const { data, errors } of client.iterate<Data>({ query: print(document), variables })) {
    if (errors) throw new Error(JSON.stringify(errors));
    last = data;
  }
  if (!last) throw new Error("The operation ended without a result.");
  return last;
}

const path = process.argv[2];
const [fileName, body] = [basename(path), await readFile(path)];
// With a key that follows from the input, a second run finds the first one's instance and job.
const key = createHash("sha256").update(fileName).update(body).digest("hex");

const response = await fetch(`${url}/upload?${new URLSearchParams({ fileName }).toString()}`, {
  method: "POST",
  headers: { ...headers, "idempotency-key": key },
  body,
});
if (!response.ok) throw new Error(await response.text());
const instance = (await response.json()) as { id: string };

const { submitJob } = await run(SubmitDocument, { instanceId: instance.id, key });
const { state, solution, error } = (await run(FollowDocument, { id: submitJob.id })).jobUpdated;
if (error) throw new Error(`${error.code}: ${error.message}`);
console.log(solution ? `${solution.status} at cost ${solution.cost.toFixed()}` : state);

let after: string | null = null;
do {
  const { jobs }: JobsQuery = await run(JobsDocument, { after });
  for (const { node } of jobs.edges) console.log(node.createdAt.slice(0, 10), node.state, node.instance.name);
  after = jobs.pageInfo.hasNextPage ? jobs.pageInfo.endCursor : null;
} while (after);
